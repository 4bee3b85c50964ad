"""The running notebook's file. A kernel is told its name at best once, and never of a rename."""

import os
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from course_utils.errors import CourseError
from course_utils.labs.model import course_metadata
from course_utils.notebooks import Notebook, read_notebook

SAVE_WAIT_SECONDS = 5
_HERE = ("*.ipynb",)
_NEARBY = (*_HERE, "*/*.ipynb", "../*.ipynb", "../*/*.ipynb")


@dataclass(frozen=True)
class Copy:
    path: Path
    notebook: Notebook
    saved_at: float

    @property
    def sources(self) -> set[str]:
        return {cell["source"].strip() for cell in self.notebook["cells"]}


class SavedCopy:
    """Finds the file among the copies of its lab, and knows whether it lacks code that has run."""

    def __init__(self, lab_id: str) -> None:
        self.lab_id = lab_id
        self.folder = Path.cwd()
        self._runs: dict[str, tuple[str, float]] = {}
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        in_vscode = shell.user_ns.get("__vsc_ipynb_file__") if shell else None
        self._in_jupyter = bool(shell and os.environ.get("JPY_SESSION_NAME"))
        name = in_vscode or os.environ.get("JPY_SESSION_NAME")
        self._first_path = self.folder / Path(name).name if name else None
        if shell:
            shell.events.register("pre_run_cell", self._note_run)

    def public_tests(self) -> dict[str, str]:
        copies = self._copies(_HERE)
        named = [copy for copy in copies if copy.path == self._first_path]
        copy = named[0] if named else self._likeliest(copies)
        return copy.notebook["metadata"].get("otter", {}).get("tests", {}) if copy else {}

    def save(self) -> Copy | None:
        """Ask JupyterLab to save. Returns the file that it wrote, or None if it did not answer."""
        if not self._in_jupyter:
            return None
        import ipylab

        before = self._save_times()
        ipylab.JupyterFrontEnd().commands.execute("docmanager:save")
        deadline = time.monotonic() + SAVE_WAIT_SECONDS
        while time.monotonic() < deadline:
            time.sleep(0.1)
            for path, saved_at in self._save_times().items():
                if saved_at != before.get(path) and (copy := self._read(path)):
                    return copy
        return None

    def find(self) -> Copy | None:
        still_there = self._first_path is None or self._first_path.exists()
        return self._likeliest(self._copies(_HERE if still_there else _NEARBY))

    def unsaved_cells(self, copy: Copy) -> int:
        """How many cells have run, since the last save, with code that the file lacks."""
        saved = copy.sources
        return sum(code not in saved and at > copy.saved_at for code, at in self._runs.values())

    def _note_run(self, run: Any) -> None:
        code = run.raw_cell.strip()
        if code and run.store_history:
            self._runs[run.cell_id or code] = (code, time.time())

    def _likeliest(self, copies: list[Copy]) -> Copy | None:
        ran = {code for code, _ in self._runs.values()}
        return max(
            copies,
            key=lambda c: (len(c.sources & ran), c.path == self._first_path, c.saved_at),
            default=None,
        )

    def _copies(self, patterns: tuple[str, ...]) -> list[Copy]:
        return [copy for path in self._paths(patterns) if (copy := self._read(path))]

    def _paths(self, patterns: tuple[str, ...]) -> list[Path]:
        found = {
            Path(os.path.normpath(p)) for pattern in patterns for p in self.folder.glob(pattern)
        }
        return sorted(
            path
            for path in found
            if not path.name.startswith(".") and path.parent.name != ".ipynb_checkpoints"
        )

    def _save_times(self) -> dict[Path, float]:
        return {path: path.stat().st_mtime for path in self._paths(_NEARBY) if path.is_file()}

    def _read(self, path: Path) -> Copy | None:
        try:
            copy = Copy(path, read_notebook(path), path.stat().st_mtime)
        except (CourseError, OSError):
            return None
        # Some editors drop a notebook's metadata; its set-up cell still names the lab.
        named = course_metadata(copy.notebook).get("lab") == self.lab_id
        return copy if named or any(f'Lab("{self.lab_id}")' in s for s in copy.sources) else None
