"""Replace many values by a few evenly spaced ones that have nearly the same KDE."""

import numpy as np

from course_utils.density.arrays import Floats, chunks
from course_utils.density.sample import Sample


def linear_binning(sample: Sample, step: float) -> Floats:
    """The weight at each node `sample.low + k * step`, when each value splits its own in two.

    The nearer node gets the larger share. Here 0 and 2 lie on nodes, and 0.25 gives three
    quarters of its weight to node 0 and a quarter to node 1:

    >>> linear_binning(Sample(np.array([0, 0.25, 2]), np.array([0.2, 0.4, 0.4])), step=1)
    array([0.5, 0.1, 0.4, 0. ])
    """
    nodes = int(sample.span / step) + 2
    held, passed_on = np.zeros(nodes), np.zeros(nodes)
    for part in chunks(len(sample)):
        position = (sample.values[part] - sample.low) / step
        left = position.astype(np.intp)
        weight = sample.weights[part]
        np.add.at(held, left, weight)
        np.add.at(passed_on, left, weight * (position - left))
    held -= passed_on
    held[1:] += passed_on[:-1]
    return held
