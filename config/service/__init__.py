"""The processes behind `relphi serve`."""
