"""The step that infra/blueprint/steps/bronze.ts makes."""

from typing import Literal, TypedDict

from .common import CommonStep, Stage


class ReadingOptions(TypedDict, total=False):
    files: str
    decimal: str
    separator: str
    encoding: str
    header: list[str]
    headerRow: int
    records: str


class SourceColumn(TypedDict):
    name: str
    type: str
    names: list[str]
    needed: bool


class _BronzeOptions(TypedDict, total=False):
    snapshot: Literal["file", "column"]


class BronzeStep(CommonStep, _BronzeOptions):
    kind: Literal["bronze"]
    folder: str
    find: Literal["listing", "autoloader"]
    reading: ReadingOptions
    columns: list[SourceColumn]
    numbered: bool
    keepDuplicates: bool
    stages: list[Stage]
    select: list[str]
