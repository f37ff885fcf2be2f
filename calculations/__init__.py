"""Formulas, tables, charts and the job life cycle that the other apps share."""

__version__ = "0.1.0"
