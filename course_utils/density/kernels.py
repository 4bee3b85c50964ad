"""The bumps that a KDE is made of.

Each is written for alpha = 1, as a function of u = (x - x_i) / alpha. That makes alpha the
standard deviation of the Gaussian, and the full width of the others.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import pi, sqrt
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from course_utils.density.arrays import Floats


@dataclass(frozen=True)
class Kernel:
    """A shape that is never negative and has area 1, with the facts that estimators need."""

    name: str
    shape: Callable[[Floats], Floats] = field(repr=False)
    cdf: Callable[[Floats], Floats] = field(repr=False)  # the area to the left of u
    sd: float
    reach: float = 0.5  # farther out than this, the shape is zero or too low to matter
    corners: tuple[float, ...] = ()  # where it has a kink or a jump
    jumps: bool = False

    def __call__(self, x: ArrayLike, center: ArrayLike = 0, alpha: float = 1) -> Floats:
        """K_alpha(x, center): the shape, moved to `center` and stretched by `alpha`.

        >>> KERNELS["boxcar"]([2.9, 3, 4, 5, 5.1], center=4, alpha=2)
        array([0. , 0.5, 0.5, 0.5, 0. ])
        """
        with np.errstate(over="ignore"):  # a u that overflows is far away, at height 0
            return self.shape(np.subtract(x, center, dtype=float) / alpha) / alpha

    @property
    def detail(self) -> float:
        """The size of the shape's features: `sd`, or less if it has a spike and long tails."""
        return min(self.sd, 1 / max(float(self.shape(np.zeros(1))[0]), 1e-300))


def gaussian(u: Floats) -> Floats:
    return np.exp(-0.5 * u**2) / sqrt(2 * pi)


def boxcar(u: Floats) -> Floats:
    return np.where(np.abs(u) <= 0.5, 1.0, 0.0)


def triangular(u: Floats) -> Floats:
    return 2 * np.maximum(1 - 2 * np.abs(u), 0)


def epanechnikov(u: Floats) -> Floats:
    return 3 / 2 * np.maximum(1 - 4 * u**2, 0)


def biweight(u: Floats) -> Floats:
    return 15 / 8 * np.maximum(1 - 4 * u**2, 0) ** 2


def cosine(u: Floats) -> Floats:
    # cos(pi u), written as a sine so that it ends at exactly 0.
    return pi / 2 * np.sin(pi * np.maximum(0.5 - np.abs(u), 0))


def _gaussian_cdf(u: Floats) -> Floats:
    from scipy.special import ndtr

    return ndtr(u)


def _compact(
    shape: Callable[[Floats], Floats],
    area_from_center: Callable[[Floats], Floats],
    variance: float,
    corners: tuple[float, ...] = (-0.5, 0.5),
) -> Kernel:
    def cdf(u: Floats) -> Floats:
        return 0.5 + area_from_center(np.clip(u, -0.5, 0.5))

    return Kernel(shape.__name__, shape, cdf, sqrt(variance), 0.5, corners, shape is boxcar)


KERNELS = MappingProxyType(
    {
        "gaussian": Kernel("gaussian", gaussian, _gaussian_cdf, sd=1, reach=6),
        "boxcar": _compact(boxcar, lambda u: u, 1 / 12),
        "triangular": _compact(triangular, lambda u: 2 * u * (1 - abs(u)), 1 / 24, (-0.5, 0, 0.5)),
        "epanechnikov": _compact(epanechnikov, lambda u: 1.5 * u - 2 * u**3, 1 / 20),
        "biweight": _compact(biweight, lambda u: 15 / 8 * u - 5 * u**3 + 6 * u**5, 1 / 28, ()),
        "cosine": _compact(cosine, lambda u: np.sin(pi * u) / 2, 1 / 4 - 2 / pi**2),
    }
)

ALIASES = {
    **dict.fromkeys(["gau", "gauss", "normal"], "gaussian"),
    **dict.fromkeys(["box", "rectangular", "top-hat", "tophat", "uni", "uniform"], "boxcar"),
    **dict.fromkeys(["linear", "tri", "triangle"], "triangular"),
    **dict.fromkeys(["epa", "parabolic"], "epanechnikov"),
    **dict.fromkeys(["bisquare", "biw", "quartic"], "biweight"),
    **dict.fromkeys(["cos", "optcosine"], "cosine"),
}
