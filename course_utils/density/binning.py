"""Replace many values by a few evenly spaced nodes that have nearly the same KDE."""

import numpy as np

from course_utils.density.arrays import CHUNK, Floats, Indices, chunks
from course_utils.density.sample import Sample


def linear_binning(sample: Sample, low: float, high: float, step: float) -> Floats:
    """The weight at each node `low + k * step`, from the values between `low` and `high`.

    Each value splits its weight between the nodes on either side, and the nearer gets more. Here
    0 and 2 lie on nodes, and 0.25 gives three quarters to node 0 and a quarter to node 1:

    >>> linear_binning(Sample(np.array([0, 0.25, 2]), np.array([0.2, 0.4, 0.4])), 0, 2, step=1)
    array([0.5, 0.1, 0.4, 0. ])
    """
    # Each node keeps two tallies: the weight of the values just to its right, and how much of
    # that belongs to the next node. As the two halves of a complex number they lie side by side
    # in memory, and one visit updates both.
    tallies = np.zeros(int((high - low) * (1 / step)) + 2, dtype=complex)
    entries = np.ones(min(CHUNK, len(sample)), dtype=complex)
    for chunk in chunks(len(sample)):
        values, weights = sample.values[chunk], sample.weights[chunk]
        if low > sample.low or high < sample.high:
            inside = (low <= values) & (values <= high)
            values, weights = values[inside], weights[inside] if sample.weighted else weights
        position = values - low
        position *= 1 / step
        left = position.astype(np.intp)
        entry = entries[: len(values)]
        np.subtract(position, left, out=entry.imag)
        np.add.at(tallies, left, entry * weights if sample.weighted else entry)
    held, passed_on = tallies.real - tallies.imag, tallies.imag
    held[1:] += passed_on[:-1]
    return held if sample.weighted else held * sample.weights[0]


def cubic_shares(position: Floats) -> tuple[Indices, list[Floats]]:
    """The first of the four nodes around each position, and the share that each node gets.

    They are the coefficients of the cubic through four points (Lagrange's formula), and serve
    both to bin and to interpolate. Four nodes are so much more accurate than two that they can
    lie 16 times as far apart, which in two dimensions saves a factor of 256.

    >>> first, shares = cubic_shares(np.array([5.5]))
    >>> first, np.ravel(shares) * 16
    (array([4]), array([-1.,  9.,  9., -1.]))
    """
    left = position.astype(np.intp)
    t = position - left
    inner, outer = t * (t - 1) / 6, (t + 1) * (t - 2) / 2
    return left - 1, [inner * (2 - t), outer * (t - 1), -outer * t, inner * (t + 1)]
