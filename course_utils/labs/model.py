"""A built lab and its questions, as plain data."""

from dataclasses import dataclass
from typing import Any

from course_utils.notebooks import Notebook

LAB_FORMAT = 1
UNWRITTEN = "_Type your answer here, replacing this text._"  # otter's prompt for a written answer


@dataclass(frozen=True)
class Question:
    name: str
    points: float
    manual: bool
    prompt: str
    tests: str  # an otter test file, hidden cases included; empty for a written question
    model_answer: str
    rubric: str


@dataclass(frozen=True)
class BuiltLab:
    id: str
    stem: str
    title: str
    questions: tuple[Question, ...]
    student: Notebook
    solution: Notebook


def course_metadata(part: dict[str, Any]) -> dict[str, Any]:
    """What the build recorded on a notebook (`lab`, `format`) or a cell (`question`, `role`)."""
    recorded = part["metadata"].get("course")
    return recorded if isinstance(recorded, dict) else {}
