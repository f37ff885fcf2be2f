"""Bring answers, items and panels in from tables. An import is all or nothing."""
