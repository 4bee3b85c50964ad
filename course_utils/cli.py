"""The `course` command. It parses arguments; each command imports its work when it runs."""

import sys

import typer

from course_utils.errors import CourseError

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


@app.callback()
def course() -> None:
    """Seeing Data: take the course, teach it or grade it."""


def main() -> None:
    try:
        sys.exit(app(prog_name="course", standalone_mode=False))
    except CourseError as error:
        sys.exit(f"course: {error}")
