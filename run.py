"""Set the course up in .venv, once, and run it. Needs only Python 3.11 or later.

python run.py start    open your workspace in JupyterLab
python run.py ARGS     any other `course` command; see python run.py --help
python run.py test     the test suite; further arguments go to pytest
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def install(extra: str) -> None:
    """Install unless .venv already holds these pins, for this folder, with this extra."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    wanted = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / "course-installed"
    done = stamp.read_text(encoding="ascii") if stamp.exists() and PYTHON.exists() else ""
    if done in (wanted + extra, wanted + "[dev]"):
        return

    print(f"Installing the course into {VENV}. This takes a few minutes, once.", flush=True)
    stamp.unlink(missing_ok=True)
    # An environment whose Python has been uninstalled cannot be mended, only cleared.
    clear = [] if PYTHON.exists() else ["--clear"]
    if not done and subprocess.call([sys.executable, "-m", "venv", *clear, str(VENV)]):
        sys.exit("run.py: could not make .venv. On Debian or Ubuntu, install python3-venv.")
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check"]
    pip += ["--constraint", "constraints.txt", "--editable", "." + extra]
    if subprocess.call(pip, cwd=ROOT):
        sys.exit("run.py: pip failed, as it says above. Check your network and run this again.")
    stamp.write_text(wanted + extra, encoding="ascii")


def run(command: "list[str]") -> int:
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for the child to answer
    return subprocess.call(command)


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("run.py: the course needs Python 3.11 or later, not " + sys.version.split()[0])
    if arguments[:1] != ["test"]:
        install("")
        return run([str(PYTHON), "-P", "-m", "course_utils", *arguments])
    if not (ROOT / "tests").is_dir():
        sys.exit("run.py: this is a student's copy of the course, which has no test suite.")
    install("[dev]")
    os.chdir(ROOT)
    side_by_side = ["--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]
    side_by_side.append("--no-loadscope-reorder")  # tests/conftest.py puts the longest files first
    return run([str(PYTHON), "-m", "pytest", *side_by_side, *arguments[1:]])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
