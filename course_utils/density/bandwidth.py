"""Rules that choose a bandwidth from the data. Each gives a standard deviation for the kernel."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course_utils.density.arrays import Floats
from course_utils.density.fast import fast_density
from course_utils.density.inputs import as_name, as_positive, read_samples
from course_utils.density.kernels import KERNELS, Kernel, gaussian
from course_utils.density.sample import Sample


def scott(sample: Sample) -> float:
    """Nearly the best bandwidth for normal data. SciPy and seaborn use it by default."""
    return sample.sd * sample.n ** (-1 / 5)


def silverman(sample: Sample) -> float:
    """Silverman's rule of thumb: a little narrower than Scott's, and not misled by outliers."""
    return 0.9 * _spread(sample, normal_iqr=1.34) * sample.n ** (-1 / 5)


def sheather_jones(sample: Sample) -> float:
    """The bandwidth that suits the curvature of the data's own density (Sheather and Jones 1991).

    The best bandwidth is (2 sqrt(pi) n R)^(-1/5), where R is the integral of the density's
    squared second derivative. Estimating R takes a pilot bandwidth, whose best value depends on
    the bandwidth we are looking for. So there is an equation to solve.
    """
    n, spread = sample.n, _spread(sample, normal_iqr=1.349)

    def roughness(derivative: Callable[[Floats], Floats], order: int, pilot: float) -> float:
        """The integral of the squared derivative of this order, in units of `spread`."""
        average = _average_over_pairs(sample, derivative, pilot * spread)
        return abs(average) * n / (n - 1) / pilot ** (2 * order + 1)

    second = roughness(_gaussian_4th_derivative, 2, pilot=1.24 * n ** (-1 / 7))
    third = roughness(_gaussian_6th_derivative, 3, pilot=1.23 * n ** (-1 / 9))

    def excess(h: float) -> float:
        pilot = 1.357 * (second / third) ** (1 / 7) * h ** (5 / 7)
        curvature = roughness(_gaussian_4th_derivative, 2, pilot)
        return h - (2 * math.sqrt(math.pi) * n * curvature) ** (-1 / 5)

    # Of several solutions take the widest: narrow ones follow the rounding of the data.
    high = 1.144 * n ** (-1 / 5)
    while excess(high) < 0:
        high *= 1.5
    while excess(low := high / 1.5) > 0:
        high = low
    for _ in range(14):
        middle = (low + high) / 2
        low, high = (low, middle) if excess(middle) > 0 else (middle, high)
    return spread * (low + high) / 2


def cross_validation(sample: Sample) -> float:
    """The bandwidth at which each value is best predicted by the others (least squares).

    The integrated squared error is the integral of f^2, minus twice the mean height of f at new
    data, plus a constant. Each value in turn is left out to play the new data.
    """
    n, unit = sample.n, silverman(sample)

    def error(h: float) -> float:
        squared = _average_over_pairs(sample, gaussian, math.sqrt(2) * h) / math.sqrt(2)
        with_itself = 1 / math.sqrt(2 * math.pi)
        left_out = (n * _average_over_pairs(sample, gaussian, h) - with_itself) / (n - 1)
        return (squared - 2 * left_out) / (h / unit)

    # No density calls for more than 1.144 times Scott's bandwidth (Terrell 1990). Walk down from
    # there to the first minimum: later ones are mostly noise (Hall and Marron 1991).
    h = min(1.144 * scott(sample), 4 * unit)
    narrowest = max(_rounding_step(sample), unit / 1000)
    least = error(h)
    for ratio in (1.2, 1.02):
        h, least = (
            (h, least)
            if ratio == 1.2
            else _descend(error, h, least, ratio, 0, 1.144 * scott(sample))
        )
        h, least = _descend(error, h, least, 1 / ratio, narrowest, math.inf)
    return h


def _descend(
    error: Callable[[float], float], h: float, least: float, ratio: float, low: float, high: float
) -> tuple[float, float]:
    while low <= h * ratio <= high and (trial := error(h * ratio)) < least:
        h, least = h * ratio, trial
    return h, least


def _rounding_step(sample: Sample) -> float:
    """The step to which the data seem to be rounded, or 0 if ties are too rare to matter.

    Tied values predict each other perfectly, which lures cross-validation toward a bandwidth of
    zero. Kernels as wide as the rounding step cannot see the rounding.
    """
    values, weights = sample.distinct.values, sample.distinct.weights
    twins_per_value = sample.n * (weights @ weights) - 1
    if twins_per_value < 0.5:
        return 0
    # Ages are mostly whole years, with a few halves: measure between the common values only.
    common = values[weights >= weights.max() / 3]
    return float(np.median(np.diff(common))) if len(common) > 1 else math.inf


def _spread(sample: Sample, normal_iqr: float) -> float:
    """The standard deviation, or what the IQR suggests for it if that is less but not zero."""
    first, third = sample.quartiles
    if math.isclose(first, third, rel_tol=1e-15):
        return sample.sd
    return min(sample.sd, (third - first) / normal_iqr)


def _average_over_pairs(sample: Sample, shape: Callable[[Floats], Floats], h: float) -> float:
    """The mean of shape((x_i - x_j) / h) over all i and j: a KDE, averaged over its own data."""
    distinct = sample.distinct
    kernel = Kernel(shape.__name__, shape, KERNELS["gaussian"].cdf, sd=0.5, reach=8)
    return h * float(fast_density(distinct.values, distinct, kernel, h) @ distinct.weights)


def _gaussian_4th_derivative(u: Floats) -> Floats:
    return np.polyval([1, -6, 3], u**2) * gaussian(u)


def _gaussian_6th_derivative(u: Floats) -> Floats:
    return np.polyval([1, -15, 45, -15], u**2) * gaussian(u)


_RULES = {
    "silverman": silverman,
    "scott": scott,
    "sheather-jones": sheather_jones,
    "cv": cross_validation,
}
_ALIASES = {
    "nrd0": "silverman",
    "sj": "sheather-jones",
    **dict.fromkeys(["cross-validation", "lscv", "ucv"], "cv"),
}
BANDWIDTH_RULES = tuple(_RULES)


def choose_alpha(bandwidth: Any, sample: Sample, kernel: Kernel) -> float:
    """A number as it is, or the alpha that gives the kernel a rule's standard deviation."""
    if isinstance(bandwidth, str):
        rule = as_name(bandwidth, "bandwidth rule", _RULES, _ALIASES)
        _require_spread(sample, f"The rule {rule!r}")
        if math.isinf(kernel.sd):
            raise ValueError(
                f"The rule {rule!r} sets the kernel's standard deviation, and this kernel's is "
                "infinite. Pass a number, such as bandwidth=1."
            )
        bandwidth = _RULES[rule](sample) / kernel.sd
    alpha = as_positive(bandwidth, "bandwidth")
    if not 1e-300 < alpha < 1e300:
        raise ValueError(f"A bandwidth of {alpha:g} overflows a float. Change the data's unit.")
    return alpha


def _require_spread(sample: Sample, who: str) -> None:
    if sample.span <= sample.rounding_error:
        cause = "there is only one value" if len(sample) == 1 else "all values are equal"
    elif sample.n < 1 + 1e-9:
        cause = "one value has all the weight"
    else:
        return
    raise ValueError(
        f"{who} needs data with some spread, but {cause} "
        f"({sample.values[np.argmax(sample.weights)]:.15g}). "
        "Give KDE a number instead, such as bandwidth=1."
    )


def alpha_to_bw_method(alpha: float, data: ArrayLike, weights: ArrayLike | None = None) -> float:
    """The `bw_method` at which seaborn and SciPy draw Gaussians with this alpha.

    They multiply `bw_method` by the standard deviation of the data.

    >>> round(1 / alpha_to_bw_method(1, [2.2, 2.8, 3.7, 5.3, 5.7]), 4)
    1.5274
    """
    (sample,) = read_samples({"data": data}, weights)
    _require_spread(sample, "bw_method")
    return as_positive(alpha, "alpha") / sample.sd


def bw_method_to_alpha(
    bw_method: float | str, data: ArrayLike, weights: ArrayLike | None = None
) -> float:
    """The alpha that seaborn and SciPy use, given a factor, "scott" or their own "silverman".

    >>> round(bw_method_to_alpha("scott", [2.2, 2.8, 3.7, 5.3, 5.7]), 3)
    1.107
    """
    (sample,) = read_samples({"data": data}, weights)
    _require_spread(sample, "bw_method")
    if isinstance(bw_method, str):
        factors = {"scott": sample.n ** (-1 / 5), "silverman": (3 / 4 * sample.n) ** (-1 / 5)}
        bw_method = factors[as_name(bw_method, "bw_method", factors, {})]
    return as_positive(bw_method, "bw_method") * sample.sd
