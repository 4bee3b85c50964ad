"""Packing a student's notebook, and their data, into the zip that they hand in."""

import io
import time
import zipfile
from pathlib import Path

from course_utils.files import write_atomically
from course_utils.labs.model import UNWRITTEN, course_metadata
from course_utils.labs.notice import Notice
from course_utils.labs.saved_copy import Copy, SavedCopy


def export_notebook(saved: SavedCopy, extras: list[Path]) -> Notice:
    just_saved = saved.save()
    copy = just_saved or saved.find()
    if copy is None:
        advice = "Save it, restart the kernel and run all cells; or hand in the .ipynb file itself."
        return Notice("bad", f"Nothing exported: no saved {saved.lab_id} is in sight", (advice,))

    members = {copy.path.name: copy.path}
    for extra in extras:
        if not extra.is_file():
            return Notice("bad", f"Nothing exported: there is no file `{extra}`")
        if extra.is_absolute() or ".." in extra.parts:
            advice = f'Put it beside the notebook and call it "{extra.name}", as grading will.'
            headline = f"Nothing exported: `{extra}` is a path on your computer only"
            return Notice("bad", headline, (advice,))
        members[extra.as_posix()] = extra

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for name, path in members.items():
            archive.write(path, name)
    target = copy.path.with_name(f"{copy.path.stem}_submission.zip")
    write_atomically(target, packed.getvalue())

    clock = time.strftime("%H:%M on %B %d", time.localtime(copy.saved_at))
    lines = [f"It holds {', '.join(f'`{name}`' for name in members)}, as saved at {clock}."]
    if unwritten := _unwritten(copy):
        lines.append(f"It has no written answer to {', '.join(unwritten)}.")
    if not just_saved and (behind := saved.unsaved_cells(copy)):
        lines.append(
            f"{behind} of the cells that you ran changed after that. Save the notebook, then run "
            "this cell again."
        )
        return Notice("bad", f"`{target.name}` is behind what is on your screen", tuple(lines))
    if not just_saved:
        lines.append("If you have typed anything since, save and run this cell again.")
    headline = f"Hand in `{target.name}`, which is beside this notebook"
    return Notice("open" if unwritten else "good", headline, tuple(lines))


def _unwritten(copy: Copy) -> list[str]:
    return [
        course_metadata(cell)["question"]
        for cell in copy.notebook["cells"]
        if course_metadata(cell).get("role") == "answer"
        and cell["cell_type"] == "markdown"
        and cell["source"].strip() in ("", UNWRITTEN)
    ]
