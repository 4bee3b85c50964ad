"""The sum in `exact.py`, in time proportional to n instead of n times the number of points.

Three ideas do it:

1. Once the data are binned onto evenly spaced nodes, the sum is a convolution, which the fast
   Fourier transform computes at once for every node.
2. The same convolution tells how wrong binning can be at each node. Points at which that exceeds
   the tolerance are summed exactly.
3. Nodes cannot stretch to a far outlier. Data that spread so widely are cut into tiles; crowded
   tiles are binned, and elsewhere each point has few neighbors and is summed exactly.
"""

import math

import numpy as np

from course_utils.density.arrays import CHUNK, Floats, Indices, chunks, ranges
from course_utils.density.binning import linear_binning
from course_utils.density.kernels import Kernel
from course_utils.density.sample import Sample

# The largest error allowed, as a share of the estimate's peak.
TOLERANCE = 1e-4
TOLERANCE_WITH_JUMPS = 5e-3

MAX_NODES = 2**17
TERMS_PER_NODE = 4  # a node takes about as long as this many terms of the exact sum


def fast_density(x: Floats, sample: Sample, kernel: Kernel, alpha: float) -> Floats:
    """`exact_density` at finite x, to within the tolerance."""
    step = alpha / _nodes_per_alpha(kernel)
    reach = kernel.reach * alpha
    density = np.full(len(x), np.nan)  # NaN: still to do
    if 4 * reach < MAX_NODES * step:
        if sample.span < MAX_NODES * step:
            density = _binned(x, sample, kernel, alpha)
        else:
            for tile, nearby in _crowded_tiles(x, sample.distinct, reach, step):
                density[tile] = _binned(x[tile], nearby, kernel, alpha)
    left_over = np.isnan(density)
    if left_over.any():
        density[left_over] = _sum_over_neighbors(x[left_over], sample.distinct, kernel, alpha)
    return density


def _nodes_per_alpha(kernel: Kernel) -> int:
    """Enough that smooth data pass the error check. A power of 2 puts corners on nodes."""
    per_detail = 512 if kernel.jumps else 128
    return 2 ** max(math.ceil(math.log2(per_detail / kernel.detail)), 0)


def _binned(x: Floats, sample: Sample, kernel: Kernel, alpha: float) -> Floats:
    """Bin, convolve and interpolate. Gives NaN wherever that may miss the tolerance."""
    per_alpha = _nodes_per_alpha(kernel)
    step = alpha / per_alpha
    half = math.ceil(kernel.reach * per_alpha) + 3
    bump = kernel.shape(np.arange(-half, half + 1) / per_alpha)
    weights = linear_binning(sample, step)
    heights = _convolve(weights, bump)
    peak = np.abs(heights).max()
    heights[np.abs(heights) < 1e-13 * peak] = 0  # the transform's rounding errors

    # Binning and interpolating both treat the bump as straight between nodes, so their error
    # comes from how much it bends there, which its second difference measures.
    bend = np.abs(np.diff(bump, 2, prepend=0, append=0))
    error = _convolve(weights, bend) * (1 if kernel.jumps else 0.5)
    doubtful = error > peak * (TOLERANCE_WITH_JUMPS if kernel.jumps else TOLERANCE)
    heights[doubtful] = np.nan

    with np.errstate(over="ignore"):
        position = (x - sample.low) / step + half
    return np.interp(position, np.arange(len(heights)), heights, left=0, right=0) / alpha


def _convolve(a: Floats, b: Floats) -> Floats:
    """`np.convolve(a, b)`: a convolution is a product of Fourier transforms."""
    length = len(a) + len(b) - 1
    # The transform is quickest at lengths that have only small prime factors.
    padded = min(k * 2 ** math.ceil(math.log2(length / k)) for k in (2, 3, 5))
    padded = max(int(padded), length)
    return np.fft.irfft(np.fft.rfft(a, padded) * np.fft.rfft(b, padded), padded)[:length]


def _neighbors(x: Floats, ordered: Sample, reach: float) -> tuple[Indices, Indices]:
    """For each x, the start and the stop of the slice of values within reach of it."""
    reach *= 1 + 1e-9  # a value at the very edge is for the kernel to judge
    return (
        np.searchsorted(ordered.values, x - reach, side="left"),
        np.searchsorted(ordered.values, x + reach, side="right"),
    )


def _crowded_tiles(
    x: Floats, ordered: Sample, reach: float, step: float
) -> list[tuple[Indices, Sample]]:
    """Groups of nearby x that binning would speed up, each with the values that reach it."""
    order = np.argsort(x)
    starts, stops = _neighbors(x[order], ordered, reach)
    with np.errstate(over="ignore", invalid="ignore"):
        number = np.floor(x[order] / (MAX_NODES * step / 2))
    firsts = np.flatnonzero(np.append(True, number[1:] != number[:-1]))
    lasts = np.append(firsts[1:], len(x)) - 1
    terms = np.add.reduceat(stops - starts, firsts)
    with np.errstate(over="ignore"):
        nodes = (x[order[lasts]] - x[order[firsts]] + 4 * reach) / step
    crowded = (terms > TERMS_PER_NODE * nodes) & (nodes < 2 * MAX_NODES)
    tiles = []
    for first, last in zip(firsts[crowded], lasts[crowded], strict=True):
        near = slice(starts[first], stops[last])
        tiles.append((order[first : last + 1], Sample(ordered.values[near], ordered.weights[near])))
    return tiles


def _sum_over_neighbors(x: Floats, ordered: Sample, kernel: Kernel, alpha: float) -> Floats:
    """The exact sum, without the terms that are out of the kernel's reach."""
    starts, stops = _neighbors(x, ordered, kernel.reach * alpha)
    counts = stops - starts
    density = np.zeros(len(x))
    many = counts > 256
    for k in np.flatnonzero(many):
        values, weights = (a[starts[k] : stops[k]] for a in (ordered.values, ordered.weights))
        density[k] = sum(kernel(x[k], values[p], alpha) @ weights[p] for p in chunks(counts[k]))
    # A Python loop would be slow over points that have few neighbors, so they go in batches.
    few = np.flatnonzero(~many)
    for part in chunks(len(few), CHUNK // 16):
        batch = few[part]
        row, nth = ranges(counts[batch])
        i = starts[batch][row] + nth
        terms = ordered.weights[i] * kernel(x[batch][row], ordered.values[i], alpha)
        density[batch] = np.bincount(row, terms, minlength=len(batch))
    return density
