"""Inside a kernel: making a notebook's displays fit for pages."""

from IPython.display import display

from course_utils.publishing.execution import DEMO_MIME, INPUTS_MIME
from course_utils.publishing.inputs import InputWatcher

_watcher = InputWatcher()


def start(fresh: bool) -> None:
    # Imported only now, so that the watcher sees matplotlib read the user's settings.
    from matplotlib_inline.config import InlineBackend

    from course_utils.publishing.frames import recording
    from course_utils.widgets import Demo

    def show(demo: Demo) -> None:
        display({DEMO_MIME: recording(demo, _watcher, fresh)}, raw=True)

    Demo._ipython_display_ = show  # type: ignore[method-assign, assignment]
    inline = InlineBackend.instance()
    inline.figure_formats = {"retina"}
    # The pictures are compressed properly afterward.
    inline.print_figure_kwargs = {"bbox_inches": "tight", "pil_kwargs": {"compress_level": 1}}


def finish() -> None:
    display({INPUTS_MIME: {"paths": _watcher.paths()}}, raw=True)
