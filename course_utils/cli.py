"""The `course` command. It parses arguments; each command imports its work when it runs."""

import sys
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from course_utils.errors import CourseError

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


@app.callback()
def course() -> None:
    """Seeing Data: take the course, teach it or grade it."""


@app.command()
def start(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]")] = Path("workspace"),
    launch: Annotated[bool, typer.Option(help="Start JupyterLab.")] = True,
    browser: Annotated[bool, typer.Option(help="Open it in your web browser.")] = True,
    port: Annotated[int, typer.Option(min=1, max=65535, help="The first port to try.")] = 8888,
) -> None:
    """Set up or update your workspace, and open it in JupyterLab."""
    from course_utils.publishing.workspace import build_workspace

    changes = build_workspace(folder)
    for theirs, newer in changes.beside.items():
        print(f"Kept your {theirs}. Its newer release is beside it: {newer}")
    added, updated = len(changes.added), len(changes.updated)
    print(f"Your workspace is {folder.resolve()} ({added} added, {updated} updated).")
    if launch:
        from course_utils.publishing.launch import launch_jupyterlab

        print("Starting JupyterLab. Leave this window open; Ctrl+C twice stops it.", flush=True)
        launch_jupyterlab(folder, port, browser)


SomeLabs = Annotated[
    list[str] | None,
    typer.Option("--lab", help="A lab (lab04) or a master's path; repeat for more. Default: all."),
]


def _masters(names: list[str] | None) -> list[Path]:
    from course_utils.content import find_lab, lab_paths

    return [find_lab(name) for name in names] if names else lab_paths()


@app.command()
def release(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Gets student/ and staff/.")],
    labs: SomeLabs = None,
) -> None:
    """Write a copy for students, without solutions, and the staff's files."""
    masters = _masters(labs)
    from course_utils.publishing.release import write_release

    released = write_release(masters, out)
    print(f"For students: {out / 'student'}, which now holds {', '.join(released)}.")
    print(f"Keep private: {out / 'staff'} (solutions and Gradescope autograders).")


def main() -> None:
    try:
        sys.exit(app(sys.argv[1:] or ["--help"], prog_name="course", standalone_mode=False))
    except CourseError as error:
        _fail(str(error))
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error))
    except typer.Abort:
        _fail("Stopped.", status=130)
    except typer.TyperException as error:
        _fail(f"{error.format_message()} See `course --help`.", status=2)


def _fail(message: str, status: int = 1) -> NoReturn:
    print("course:", " ".join(message.splitlines()), file=sys.stderr)
    sys.exit(status)
