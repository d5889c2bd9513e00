"""For the type checker only: what Databricks defines in every notebook, as far as the entry notebooks use it."""

from typing import NoReturn, Protocol

from pyspark.sql import SparkSession


class _Widgets(Protocol):
    def get(self, name: str) -> str: ...


class _Notebook(Protocol):
    def exit(self, value: str) -> NoReturn: ...


class _Utilities(Protocol):
    widgets: _Widgets
    notebook: _Notebook


spark: SparkSession
dbutils: _Utilities
