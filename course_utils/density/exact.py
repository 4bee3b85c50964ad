"""The estimator as the lecture writes it. Every faster method is tested against this one.

    f(x) = (1/n) * sum over i of K_alpha(x, x_i)

With weights, w_i takes the place of 1/n.
"""

from collections.abc import Callable

import numpy as np

from course_utils.density.arrays import CHUNK, Floats, chunks
from course_utils.density.kernels import Kernel
from course_utils.density.sample import Sample


def exact_density(x: Floats, sample: Sample, kernel: Kernel, alpha: float) -> Floats:
    """Place a kernel on each value, scale it by the value's weight, and sum.

    >>> from course_utils.density import KERNELS
    >>> exact_density(np.array([2.5, 5, 9]), Sample(np.array([2, 3, 3, 5])), KERNELS["boxcar"], 2)
    array([0.375, 0.125, 0.   ])
    """
    return weighted_sum(lambda x, x_i: kernel(x, x_i, alpha), x, sample)


def exact_cdf(x: Floats, sample: Sample, kernel: Kernel, alpha: float) -> Floats:
    """The same sum, of each kernel's area to the left of x."""
    with np.errstate(over="ignore"):
        return weighted_sum(lambda x, x_i: kernel.cdf((x - x_i) / alpha), x, sample)


def weighted_sum(term: Callable[[Floats, Floats], Floats], x: Floats, sample: Sample) -> Floats:
    """For each x, the sum over i of w_i * term(x, x_i).

    The terms form a table with a row for each x and a column for each x_i. The whole table may
    not fit in memory, so it is made and summed a block at a time.
    """
    total = np.zeros(len(x))
    for columns in chunks(len(sample)):
        x_i, w_i = sample.values[columns], np.ascontiguousarray(sample.weights[columns])
        for rows in chunks(len(x), CHUNK // len(x_i)):
            total[rows] += term(x[rows, np.newaxis], x_i) @ w_i
    return total
