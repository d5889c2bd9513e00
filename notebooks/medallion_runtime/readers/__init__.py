"""Turns landed files into one DataFrame of fields. Each format has one reader; layout.py says what it owes."""

from .intake import Intake
from .workbook_limits import one_batch

__all__ = ["Intake", "one_batch"]
