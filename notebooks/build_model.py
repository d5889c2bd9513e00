# Databricks notebook source
# Rebuilds a model if its result may have changed, and exports it.

import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from medallion_runtime.notebook_globals import dbutils, spark

# Serverless defines no `__file__` and promises no working folder.
sys.path.insert(0, dbutils.widgets.get("runtime"))

from medallion_runtime.entry import run_step

dbutils.notebook.exit(run_step(spark, dbutils.widgets.get("plan"), dbutils.widgets.get("step")))
