"""Reading and writing tables, without Django."""

from calculations.tables.options import TableOptions, Understood
from calculations.tables.reading import read_table
from calculations.tables.table import Table

__all__ = ["Table", "TableOptions", "Understood", "read_table"]
