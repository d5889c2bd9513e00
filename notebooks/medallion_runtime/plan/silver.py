"""The step that infra/blueprint/steps/silver.ts makes."""

from typing import Literal, TypedDict

from .common import CommonStep, Stage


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
