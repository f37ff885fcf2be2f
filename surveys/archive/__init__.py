"""A whole study in one file, to keep or to move to another installation."""
