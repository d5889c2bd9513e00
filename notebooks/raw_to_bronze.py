# Databricks notebook source
# Loads the files that are new in a table's raw folder into bronze. `medallion replay` sets `replay`.

import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from medallion_runtime.notebook_globals import dbutils, spark

# Serverless defines no `__file__` and promises no working folder.
sys.path.insert(0, dbutils.widgets.get("runtime"))

from medallion_runtime.entry import run_step

plan, step, replay = (dbutils.widgets.get(name) for name in ("plan", "step", "replay"))
dbutils.notebook.exit(run_step(spark, plan, step, replay))
