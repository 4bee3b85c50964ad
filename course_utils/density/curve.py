"""Choose where to evaluate an estimate, so that joining the dots gives a true picture.

Evenly spaced points fail on data with a far outlier: nearly all fall in the empty gap, and the
few that hit a bump stand for a stretch much wider than it. So points go only on the *islands*,
the stretches within reach of some value.
"""

import math
from collections.abc import Callable

import numpy as np

from course_utils.density.arrays import Floats, ranges
from course_utils.density.bounds import Bounds
from course_utils.density.kernels import Kernel
from course_utils.density.sample import Sample

AREA_TOLERANCE = 5e-4
COMFORTABLE_POINTS = 200_000
MAX_POINTS = 8_000_000
QUICK_TO_SORT = 50_000


def trace(
    density: Callable[[Floats], Floats],
    sample: Sample,
    kernel: Kernel,
    alpha: float,
    bounds: Bounds,
    points: int,
    per_detail: int = 8,
) -> tuple[Floats, Floats]:
    """At least `points` points of the curve, and as many more as it takes to have area 1."""
    starts, stops = islands(sample, 1.01 * kernel.reach * alpha)
    if kernel.name == "gaussian":  # its tails are invisible long before they are negligible
        starts[0], stops[-1] = sample.low - 4 * alpha, sample.high + 4 * alpha
    starts, stops = np.maximum(starts, bounds.low), np.minimum(stops, bounds.high)
    length, detail = (stops - starts).sum(), kernel.detail * alpha
    step = min(length / points, np.clip(length / COMFORTABLE_POINTS, detail / per_detail, detail))
    corners = _corners(sample, kernel, alpha, bounds)

    while length < max(MAX_POINTS, 2 * points) * step:
        x = spread_over(starts, stops, step)
        distinct = np.union1d(x, corners)
        x = distinct if len(distinct) >= points else np.sort(np.append(x, corners))
        y = density(x)
        y[np.isin(x, np.append(starts[1:], stops[:-1]))] = 0  # else a long gap gathers area
        if abs(np.trapezoid(y, x) - 1) < AREA_TOLERANCE:
            return x, y
        if step < np.spacing(np.abs(x).min()) or step < detail / 5000 * length / (length + detail):
            break
        step /= 2
    raise undrawable(sample, alpha)


def islands(sample: Sample, reach: float) -> tuple[Floats, Floats]:
    """The starts and the stops of the stretches that lie within reach of the data.

    >>> islands(Sample(np.array([1.0, 2, 50])), reach=1)
    (array([ 0., 49.]), array([ 3., 51.]))
    """
    reach = max(reach, 0)
    if len(sample) > QUICK_TO_SORT and sample.span < 100 * reach:
        return np.array([sample.low - reach]), np.array([sample.high + reach])
    values = sample.distinct.values
    gaps = np.flatnonzero(np.diff(values) > 2 * reach)
    return values[np.append(0, gaps + 1)] - reach, values[np.append(gaps, -1)] + reach


def spread_over(starts: Floats, stops: Floats, step: float) -> Floats:
    """Points from end to end of each island, at most `step` apart.

    >>> spread_over(np.array([0.0, 49]), np.array([3.0, 51]), step=1)
    array([ 0.,  1.,  2.,  3., 49., 50., 51.])
    """
    steps = np.maximum(np.ceil((stops - starts) / step - 1e-9), 1).astype(np.intp)
    island, k = ranges(steps + 1)
    x = starts[island] + k * ((stops - starts) / steps)[island]
    x[np.cumsum(steps + 1) - 1] = stops
    return x


def _corners(sample: Sample, kernel: Kernel, alpha: float, bounds: Bounds) -> Floats:
    """Points at the kinks, and on both sides of the jumps, of the bumps big enough to see."""
    if not kernel.corners or (len(sample) > QUICK_TO_SORT and not kernel.jumps):
        return np.empty(0)
    distinct = sample.distinct
    centers = distinct.values[distinct.weights >= 1 / 2000]
    x = np.add.outer(centers, alpha * np.array(kernel.corners)).ravel()
    if kernel.jumps:
        nudge = np.maximum(1e-9 * alpha, np.spacing(np.abs(x)))
        x = np.append(x - nudge, x + nudge)
    return bounds.fold(x)


def undrawable(sample: Sample, alpha: float) -> ValueError:
    farthest = max(sample.low, sample.high, key=abs)
    if alpha < 1e4 * math.ulp(farthest):
        return ValueError(
            f"Floats near {farthest:.6g} are {math.ulp(farthest):.2g} apart, too coarse to draw a "
            f"bump with bandwidth {alpha:.3g}. Subtract a typical value from the data, drop the "
            "far outliers, or use a larger bandwidth."
        )
    return ValueError(
        f"With bandwidth {alpha:.3g}, the estimate has too much detail to draw over a range of "
        f"{sample.span:.3g}. Use a larger bandwidth, or take logs of data with a long tail."
    )


def peaks(x: Floats, y: Floats, drop: float) -> Floats:
    """The x of each summit that stands more than `drop` above the valleys on either side.

    >>> peaks(np.arange(7.0), np.array([5, 1, 3, 2.9, 4, 4, 0]), drop=0.5)
    array([0. , 4.5])
    """
    summits = []
    valley, top, climbing = 0.0, 0, False
    heights = [*y.tolist(), -math.inf]
    for i, height in enumerate(heights):
        if not climbing:
            valley = min(valley, height)
            top, climbing = i, height > valley + drop
        elif height > heights[top]:
            top = i
        elif height < heights[top] - drop:
            # A flat top, as a boxcar makes, is one summit at its middle.
            left = right = top
            while left > 0 and math.isclose(heights[left - 1], heights[top]):
                left -= 1
            while math.isclose(heights[right + 1], heights[top]):
                right += 1
            summits.append((x[left] + x[right]) / 2)
            valley, climbing = height, False
    return np.array(summits)
