"""The plan file. infra/blueprint/steps/step.ts declares and describes the same shapes."""

import hashlib
import json
from typing import Literal, TypedDict

from .errors import StepError

FORMAT = 1


class _Assignment(TypedDict):
    name: str
    sql: str


class Assignment(_Assignment, total=False):
    about: str


Stage = list[Assignment]


class ControlTables(TypedDict):
    files: str
    runs: str
    quarantine: str


class CommonStep(TypedDict):
    table: str
    target: str
    control: ControlTables
    settings: dict[str, str]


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


class BronzeStep(CommonStep):
    kind: Literal["bronze"]
    folder: str
    reading: ReadingOptions
    columns: list[SourceColumn]
    numbered: bool
    keepDuplicates: bool
    stages: list[Stage]
    select: list[str]


class Expectation(TypedDict):
    name: str
    flag: str
    action: Literal["quarantine", "warn", "fail"]


class SilverWrite(TypedDict, total=False):
    merge: str
    append: str


class SilverStep(CommonStep):
    kind: Literal["silver"]
    source: str
    stages: list[Stage]
    expectations: list[Expectation]
    view: str
    write: SilverWrite


class ModelStep(CommonStep):
    kind: Literal["model"]
    sql: str
    columns: list[str]
    ignored: list[str]
    controlFields: Stage
    inputs: list[str]
    views: list[str]
    deterministic: bool


Step = BronzeStep | SilverStep | ModelStep


def read_step(path: str, name: str) -> Step:
    try:
        with open(path, encoding="utf-8") as file:
            plan = json.load(file)
        version, steps = plan["format"], plan.get("steps", {})
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise StepError(f"Cannot read the plan {path} ({error}). Deploy again with `medallion up`.") from None
    if version != FORMAT:
        raise StepError(
            f"The plan {path} has format {version}, and this runtime reads format {FORMAT}. "
            "Run `medallion up` for the whole stack, which deploys the matching runtime."
        )
    if name not in steps:
        raise StepError(f"The plan {path} has no step `{name}`. Deploy again with `medallion up`.")
    step: Step = steps[name]
    return step


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:32]
