"""The time to critique a large figure, against the time that matplotlib takes to draw it.

python benchmarks/critique.py [--points 1000000] [--repeats 3]
"""

import argparse
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from course_utils import critique


def best_seconds(work: Callable[[], object], repeats: int) -> float:
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        seconds.append(time.process_time() - start)
    return min(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    x, y = np.random.default_rng(0).normal(size=(2, options.points))
    plots: dict[str, Callable] = {
        "scatter(x, y)": lambda ax: ax.scatter(x, y),
        "scatter(x, y, c=x * y)": lambda ax: ax.scatter(x, y, c=x * y),
        'plot(x, y, ".")': lambda ax: ax.plot(x, y, "."),
    }
    print(f"{options.points:,} points, CPU seconds, best of {options.repeats}\n")
    print("| Plot | Draw | Critique | Ratio |\n|---|---|---|---|")
    for name, plot in plots.items():
        figure = Figure()
        plot(figure.subplots())
        judging = best_seconds(partial(critique, figure), options.repeats)
        drawing = best_seconds(FigureCanvasAgg(figure).draw, options.repeats)
        print(f"| `{name}` | {drawing:.2f} | {judging:.2f} | {judging / drawing:.2f} |", flush=True)


if __name__ == "__main__":
    main()
