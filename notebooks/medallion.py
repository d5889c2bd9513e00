"""The standard's reusable classes, for teams' own notebooks. docs/notebooks.md describes them."""

from medallion_runtime.classes import BronzeToSilverProcessor, RawToBronzeProcessor, StreamingRawToBronze
from medallion_runtime.errors import StepError

__all__ = ["BronzeToSilverProcessor", "RawToBronzeProcessor", "StepError", "StreamingRawToBronze"]
