"""The `course` command. It parses arguments; each command imports its work when it runs."""

import sys
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from course_utils.errors import CourseError
from course_utils.lazy import skip_slow_schema_formats

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


@app.callback()
def course() -> None:
    """Seeing Data: take the course, teach it or grade it."""


Launch = Annotated[bool, typer.Option(help="Start JupyterLab.")]
Browser = Annotated[bool, typer.Option(help="Open it in your web browser.")]
Port = Annotated[int, typer.Option(min=1, max=65535, help="The first port to try.")]


@app.command()
def start(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]")] = Path("workspace"),
    launch: Launch = True,
    browser: Browser = True,
    port: Port = 8888,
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
    from course_utils.content import lecture_paths
    from course_utils.publishing.release import lectures_up_to, write_release

    released = write_release(masters, lectures_up_to(masters) if labs else lecture_paths(), out)
    print(f"For students: {out / 'student'}, which now holds {', '.join(released)}.")
    print(f"Keep private: {out / 'staff'} (solutions and Gradescope autograders).")


Fresh = Annotated[bool, typer.Option("--fresh", help="Run every notebook again, cached or not.")]


@app.command()
def slides(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Gets a deck for each lecture.")],
    lectures: Annotated[
        list[str] | None,
        typer.Argument(metavar="[LECTURE]...", help="04, or a notebook's path. Default: all."),
    ] = None,
    pdf: Annotated[bool, typer.Option("--pdf", help="Also write handouts.")] = False,
    fresh: Fresh = False,
) -> None:
    """Make slides that need no network: one HTML file for each lecture."""
    from course_utils.content import find_lecture, lecture_paths
    from course_utils.publishing.slides import build_slides

    notebooks = [find_lecture(name) for name in lectures] if lectures else lecture_paths()
    for built in build_slides(notebooks, out, pdf, fresh):
        _warn(built.warnings)
        print(f"{built.path}{' (outputs from the cache)' if built.from_cache else ''}")


@app.command()
def grade(
    download: Annotated[
        Path, typer.Argument(metavar="PATH", help="A folder, a zip or a notebook, as downloaded.")
    ],
    lab: Annotated[str, typer.Option(help="A lab (lab04) or a master's path.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Gets grades.csv and feedback/.")],
    roster: Annotated[Path | None, typer.Option(help="The class, to see who is missing.")] = None,
    canvas: Annotated[Path | None, typer.Option(help="Your Canvas gradebook, to fill in.")] = None,
    moodle: Annotated[Path | None, typer.Option(help="Your Moodle worksheet, to fill in.")] = None,
    column: Annotated[str | None, typer.Option(help="The column that takes the grade.")] = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, help="Notebooks at once. Default: one for each processor.")
    ] = None,
    timeout: Annotated[float, typer.Option(min=0.1, help="Seconds for one cell.")] = 30,
    memory: Annotated[int, typer.Option(min=128, help="Megabytes for one notebook.")] = 2048,
) -> None:
    """Grade submissions. Run it again at any time: it regrades only what has changed."""
    from course_utils.content import find_lab
    from course_utils.grading.batch import Sheets, grade_download
    from course_utils.grading.limits import Limits

    sheets = Sheets(roster, canvas, moodle, column)
    grade_download(download, find_lab(lab), out, sheets, Limits(timeout, memory), jobs)


@app.command()
def review(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The --out of `course grade`.")],
    launch: Launch = True,
    browser: Browser = True,
    port: Port = 8888,
) -> None:
    """Mark the written answers in JupyterLab, and merge the marks into the totals."""
    from course_utils.grading.review import prepare_review, update_totals

    notebook = prepare_review(folder)
    print(f"The answers are in {notebook}. There, choose Run > Run All Cells.")
    if launch:
        from course_utils.publishing.launch import launch_jupyterlab

        launch_jupyterlab(folder, port, browser, page=notebook.name)
    print(*update_totals(folder), sep="\n")


@app.command()
def site(
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new folder, or an earlier site.")],
    labs: SomeLabs = None,
    fresh: Fresh = False,
) -> None:
    """Make the course's web pages, without solutions or speaker notes."""
    from course_utils.content import lecture_paths
    from course_utils.publishing.site import build_site

    _warn(build_site(lecture_paths(), _masters(labs), out, fresh))
    print(out / "index.html")


def _warn(warnings: list[str]) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


@app.command()
def verify(labs: SomeLabs = None) -> None:
    """Check that solutions earn full marks and blank labs none."""
    masters = _masters(labs)
    from course_utils.grading.verify import verify_labs

    verdicts = verify_labs(masters)
    for verdict in verdicts:
        print(verdict)
    if failed := [verdict.lab for verdict in verdicts if verdict.faults]:
        raise CourseError(f"Not sound: {', '.join(failed)}.")


def main() -> None:
    skip_slow_schema_formats()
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
