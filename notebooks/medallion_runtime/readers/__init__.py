"""Turns landed files into one DataFrame of fields. Each format has one reader; layout.py says what it owes."""

from .intake import Intake

__all__ = ["Intake"]
