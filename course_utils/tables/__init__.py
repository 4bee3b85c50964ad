"""The shipped data sets, and the tables that people bring."""

from course_utils.tables.reader import read_table
from course_utils.tables.shipped import load

__all__ = ["load", "read_table"]
