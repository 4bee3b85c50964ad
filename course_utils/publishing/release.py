"""A release: a folder that is safe to give to students, and one for the staff."""

from pathlib import Path

from course_utils import content
from course_utils.errors import CourseError
from course_utils.files import write_atomically
from course_utils.grading.gradescope import write_autograder
from course_utils.labs.master import build_lab
from course_utils.labs.packaging import student_project_files
from course_utils.notebooks import notebook_text
from course_utils.progress import track
from course_utils.publishing.materials import student_lecture

STUDENT_GITIGNORE = "__pycache__/\n.ipynb_checkpoints/\n/.venv/\n/workspace/\n"


def write_release(masters: list[Path], out: Path) -> list[str]:
    """Add these labs, and the lectures up to them, to `out`. Returns all labs now released."""
    student, staff = out / "student", out / "staff"
    if student.resolve() == content.ROOT:
        raise CourseError(f"{student} is this very copy of the course. Choose another --out.")
    # All are built before anything is written, so that a broken master leaves no half release.
    labs = [build_lab(master) for master in track(masters, "Building labs", len(masters))]

    files: dict[str, bytes | str] = {**student_project_files(), ".gitignore": STUDENT_GITIGNORE}
    last_unit = max((lab.id.removeprefix("lab") for lab in labs), default="")
    for lecture in content.lecture_paths():
        if content.unit_id(lecture) <= last_unit:
            files[f"lectures/{lecture.name}"] = notebook_text(student_lecture(lecture))
    for lab in labs:
        files[f"labs/{lab.stem}.ipynb"] = notebook_text(lab.student)
    for name, data in files.items():
        write_atomically(student / name, data)

    for lab in track(labs, "Writing staff files", len(labs)):
        write_atomically(staff / "solutions" / f"{lab.stem}.ipynb", notebook_text(lab.solution))
        write_autograder(lab, staff / "gradescope" / f"{lab.id}.zip")
    return sorted(content.unit_id(path) for path in (student / "labs").glob("*.ipynb"))
