"""
The standard's classes, as fronts on the runtime.

A table that a product declares is loaded by its deployed step. For a hand-made one, a step is made from templates.
"""

from .to_bronze import RawToBronzeProcessor, StreamingRawToBronze
from .to_silver import BronzeToSilverProcessor

__all__ = ["BronzeToSilverProcessor", "RawToBronzeProcessor", "StreamingRawToBronze"]
