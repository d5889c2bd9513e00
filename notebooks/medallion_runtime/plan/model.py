"""The step that infra/blueprint/steps/model.ts makes."""

from typing import Literal

from .common import CommonStep, Stage


class ModelStep(CommonStep):
    kind: Literal["model"]
    sql: str
    columns: list[str]
    ignored: list[str]
    controlFields: Stage
    inputs: list[str]
    views: list[str]
    deterministic: bool
