"""The rules of `critique`. To add one, write a function under `@rule` in any of these modules."""

from course_utils.figures.rules import context, scales, color, markings, distributions  # isort: skip
from course_utils.figures.rules.registry import RULES, Note, Subject

__all__ = ["RULES", "Note", "Subject", "color", "context", "distributions", "markings", "scales"]
