"""Re-expressing data: the ladder of powers, Box-Cox, and straightening a curved relationship."""

from dataclasses import dataclass
from itertools import product
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import stats

__all__ = [
    "LADDER",
    "box_cox",
    "fit_exponential",
    "fit_power_law",
    "ladder",
    "power_name",
    "suggest_powers",
]

Floats = NDArray[np.float64]
Direction = Literal["up", "down"]

LADDER = (-2.0, -1.0, -0.5, 0.0, 0.5, 1.0, 2.0, 3.0)
_NAMES = {-2: "−1/{}²", -1: "−1/{}", -0.5: "−1/√{}", 0: "log {}", 0.5: "√{}", 2: "{}²", 3: "{}³"}
# Half slopes closer than this ratio look straight, however little noise there is.
_STRAIGHT_SLOPE_RATIO = 0.85
_TURNING_SLOPE_RATIO = -0.2
_FEWEST_TO_TEST = 6
_SIGNIFICANCE = 0.01
_EXACT = 1 - 1e-12


def ladder(values: ArrayLike, power: float) -> Floats:
    """`values ** power`, with the natural log at power 0. Missing values stay missing.

    Negative powers are negated, so that every rung keeps the values in order.

    >>> ladder([1, 4, 16], 0.5), ladder([1, 4, 16], -1)
    (array([1., 2., 4.]), array([-1.    , -0.25  , -0.0625]))
    """
    numbers = _numbers(values, "values")
    if not np.isfinite(power):
        raise ValueError(f"The power must be a finite number, not {power}.")
    _require_domain(numbers, power, "values")
    if power == 0:
        return np.log(numbers)
    return np.sign(power) * numbers**power


def power_name(power: float, variable: str = "x") -> str:
    """What `ladder` does to a variable, for an axis label.

    >>> [power_name(power, "y") for power in (-1, 0, 0.5, 1, 1.5)]
    ['−1/y', 'log y', '√y', 'y', 'y^1.5']
    """
    if power == 1:
        return variable
    if power != 0 and not variable.isidentifier():
        variable = f"({variable})"
    if power in _NAMES:
        return _NAMES[power].format(variable)
    return f"{variable}^{power:g}" if power > 0 else f"−1/{variable}^{-power:g}"


class BoxCox(NamedTuple):
    values: Floats
    power: float


def box_cox(values: ArrayLike, power: float | None = None) -> BoxCox:
    """`(values ** power - 1) / power`; by default at the power that makes them most normal.

    >>> box_cox([1, 4, 9], power=0.5)
    BoxCox(values=array([0., 2., 4.]), power=0.5)
    """
    numbers = _numbers(values, "values")
    _require_domain(numbers, 0, "values", needed_by="Box-Cox")
    if power is None:
        present = numbers[~np.isnan(numbers)]
        if np.unique(present).size < 2:
            raise ValueError("Box-Cox needs at least two different values to choose a power.")
        power = stats.boxcox_normmax(present, method="mle")
    return BoxCox(stats.boxcox(numbers, lmbda=power), float(power))


@dataclass(frozen=True)
class ExponentialFit:
    """y = scale · e^(rate · (x − origin)). `r_squared` is that of the line through log y."""

    scale: float
    rate: float
    origin: float
    r_squared: float

    @property
    def growth(self) -> float:
        """The relative change in y for each unit of x: 0.03 is 3%."""
        return float(np.expm1(self.rate))

    @property
    def doubling_time(self) -> float:
        """The step in x that doubles y. In a decay it is minus the half-life."""
        return float(np.log(2) / self.rate) if self.rate else np.inf

    def __call__(self, x: ArrayLike) -> Floats:
        return np.exp(np.log(self.scale) + self.rate * (_numbers(x, "x") - self.origin))

    def __str__(self) -> str:
        sign = "−" if self.origin > 0 else "+"
        x = f"(x {sign} {abs(self.origin):.12g})" if self.origin else "x"
        return f"y = {self.scale:.4g} · e^({self.rate:.4g} {x})"


@dataclass(frozen=True)
class PowerLawFit:
    """y = scale · x^exponent. `r_squared` is that of the line through log x and log y."""

    scale: float
    exponent: float
    r_squared: float

    def __call__(self, x: ArrayLike) -> Floats:
        return self.scale * _numbers(x, "x") ** self.exponent

    def __str__(self) -> str:
        return f"y = {self.scale:.4g} · x^{self.exponent:.4g}"


def fit_exponential(x: ArrayLike, y: ArrayLike, origin: float = 0) -> ExponentialFit:
    """Least squares on log y. The fit's `scale` is its value at x = `origin`.

    >>> print(fit_exponential([2000, 2001, 2002], [5, 10, 20], origin=2000))
    y = 5 · e^(0.6931 (x − 2000))
    """
    xs, ys = _complete_pairs(x, y, at_least=2)
    _require_domain(ys, 0, "y values")
    line = stats.linregress(xs - origin, np.log(ys))
    if abs(line.intercept) > np.log(np.finfo(float).max):
        raise ValueError(
            f"At x = {origin:g} the curve is beyond what a float can hold. "
            f"Measure x from near the data: origin={xs.min():.12g}."
        )
    scale = float(np.exp(line.intercept))
    return ExponentialFit(scale, float(line.slope), origin, float(line.rvalue**2))


def fit_power_law(x: ArrayLike, y: ArrayLike) -> PowerLawFit:
    """Least squares on log x and log y.

    >>> print(fit_power_law([1, 4, 9], [2, 16, 54]))
    y = 2 · x^1.5
    """
    xs, ys = _complete_pairs(x, y, at_least=2)
    _require_domain(xs, 0, "x values")
    _require_domain(ys, 0, "y values")
    line = stats.linregress(np.log(xs), np.log(ys))
    return PowerLawFit(float(np.exp(line.intercept)), float(line.slope), float(line.rvalue**2))


class Candidate(NamedTuple):
    x_power: float
    y_power: float
    r_squared: float


@dataclass(frozen=True)
class Suggestion:
    """Where a curve bulges, which way that moves x and y on the ladder, and rungs to try."""

    bulge: str
    x: Direction | None = None
    y: Direction | None = None
    candidates: tuple[Candidate, ...] = ()

    def __str__(self) -> str:
        if self.bulge == "none":
            return "No clear bend: leave x and y as they are."
        if self.x is None:
            return "The curve turns around, so no power straightens it: add a term in x²."
        rule = (
            f"The curve bulges to the {self.bulge}: "
            f"move x {self.x} the ladder, y {self.y}, or both."
        )
        if not self.candidates:
            return rule
        p, q, _ = self.candidates[0]
        advice = f"{rule} Try {power_name(q, 'y')} against {power_name(p)}"
        if q != 1 and (q > 1) != (self.y == "up"):
            return f"{advice}: y goes the other way to even out the spread, and x makes up for it."
        if p != 1 and (p > 1) != (self.x == "up"):
            return f"{advice}: x goes the other way, and y makes up for it."
        return f"{advice}."


def suggest_powers(x: ArrayLike, y: ArrayLike) -> Suggestion:
    """Apply the Tukey-Mosteller bulge rule to the medians of the left, middle and right thirds.

    >>> print(suggest_powers([1, 2, 3, 4, 5, 6], [2, 4, 8, 16, 32, 64]))
    The curve bulges to the lower right: move x up the ladder, y down, or both. Try log y against x.
    """
    xs, ys = _complete_pairs(x, y, at_least=3)
    middles, heights = np.array([np.median([xs[part], ys[part]], axis=1) for part in _thirds(xs)]).T
    left, right = np.diff(heights) / np.diff(middles)
    gentle, steep = sorted([left, right], key=abs)
    if steep == 0 or gentle / steep > _STRAIGHT_SLOPE_RATIO or not _bends_beyond_noise(xs, ys):
        return Suggestion("none")
    lower = right > left
    if gentle / steep < _TURNING_SLOPE_RATIO:
        return Suggestion("bottom" if lower else "top")
    rightward = lower == (steep > 0)
    bulge = f"{'lower' if lower else 'upper'} {'right' if rightward else 'left'}"
    return Suggestion(
        bulge, "up" if rightward else "down", "down" if lower else "up", _candidates(xs, ys)
    )


def _thirds(x: Floats) -> list[NDArray[np.bool_]]:
    """Three groups, as equal in size as they can be with tied values kept together."""
    distinct, counts = np.unique(x, return_counts=True)
    if distinct.size < 3:
        raise ValueError("A bend shows only with at least three different x values.")
    shares = np.cumsum(counts) / x.size
    first = int(np.abs(shares[:-2] - 1 / 3).argmin())
    second = first + 1 + int(np.abs(shares[first + 1 : -1] - 2 / 3).argmin())
    group = np.searchsorted(distinct[[first, second]], x)
    return [group == index for index in range(3)]


def _bends_beyond_noise(x: Floats, y: Floats) -> bool:
    """Whether a curved term adds to a straight line. Too few points to tell are taken on trust."""
    if x.size < _FEWEST_TO_TEST:
        return True
    z = stats.zscore(x)
    # The square finds smooth bends; the ranks find those squeezed into one end of a skewed x.
    for term in (z**2, stats.rankdata(x)):
        beyond_line = _residuals(z, term)
        if np.allclose(beyond_line, 0):
            continue
        leftover = _residuals(z, y)
        explained = (beyond_line @ leftover) ** 2 / (beyond_line @ beyond_line)
        critical = stats.beta.isf(_SIGNIFICANCE, 1 / 2, (x.size - 3) / 2)
        if explained > critical * (leftover @ leftover):
            return True
    return False


def _residuals(x: Floats, y: Floats) -> Floats:
    line = stats.linregress(x, y)
    return y - line.intercept - line.slope * x


def _candidates(x: Floats, y: Floats) -> tuple[Candidate, ...]:
    """Every pair of rungs that the data allow, by Box and Cox's likelihood.

    R² would not do: it rewards whichever power throws one point farthest from the rest.
    """
    ranked = []
    y_rungs = _rungs(y) if (y > 0).all() else [1.0]  # the likelihood needs log y
    for p, q in product(_rungs(x), y_rungs):
        new_x, new_y = ladder(x, p), ladder(y, q)
        r_squared = float(np.corrcoef(new_x, new_y)[0, 1] ** 2)
        stretch = 0 if q == 1 else np.log(abs(q) or 1) + (q - 1) * np.log(y).mean()
        misfit = (
            np.log((1 - r_squared) * new_y.var()) - 2 * stretch if r_squared < _EXACT else -np.inf
        )
        ranked.append((misfit, abs(p - 1) + abs(q - 1), Candidate(p, q, r_squared)))
    return tuple(pair for *_, pair in sorted(ranked) if pair[:2] != (1, 1))


def _rungs(values: Floats) -> list[float]:
    return [power for power in LADDER if not any(_outside_domain(values, power))]


def _numbers(values: Any, name: str) -> Floats:
    """Floats, with NaN for whatever is missing."""
    if getattr(getattr(values, "dtype", None), "kind", None) in ("M", "m"):
        raise TypeError(f"{name} must be numbers, not dates or times. Convert to years or days.")
    try:
        if hasattr(values, "to_numpy"):
            values = values.to_numpy(dtype=float, na_value=np.nan)
        numbers: Floats = np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must be numbers: {error}.") from None
    if infinite := np.isinf(numbers).sum():
        raise ValueError(f"{name} must be finite; found {infinite:,} infinite.")
    return numbers


def _complete_pairs(x: ArrayLike, y: ArrayLike, at_least: int) -> tuple[Floats, Floats]:
    xs, ys = _numbers(x, "x"), _numbers(y, "y")
    if xs.ndim != 1 or xs.shape != ys.shape:
        raise ValueError(
            f"x and y must be two columns of one length, not shapes {xs.shape} and {ys.shape}."
        )
    complete = ~(np.isnan(xs) | np.isnan(ys))
    if np.unique(xs[complete]).size < at_least:
        raise ValueError(f"At least {at_least} complete pairs with different x values are needed.")
    return xs[complete], ys[complete]


def _outside_domain(values: Floats, power: float) -> tuple[int, int]:
    """How many zeros and negatives this power is undefined for, or would put out of order."""
    zeros = int((values == 0).sum()) if power <= 0 else 0
    keeps_sign = power > 0 and power % 2 == 1
    return zeros, 0 if keeps_sign else int((values < 0).sum())


def _require_domain(values: Floats, power: float, name: str, needed_by: str = "") -> None:
    zeros, negatives = _outside_domain(values, power)
    if not zeros and not negatives:
        return
    counts = [
        f"{count:,} {'is' if count == 1 else 'are'} {kind}"
        for count, kind in [(zeros, "zero"), (negatives, "negative")]
        if count
    ]
    options = (
        f"add a constant above {-np.nanmin(values):g}; or use np.arcsinh or a symlog axis, "
        "which take any sign"
        if negatives
        else "add a constant, as np.log1p does; or use a square root or a symlog axis, "
        "which take zero"
    )
    subject = needed_by or ("A log" if power == 0 else f"The power {power:g}")
    need = "positive numbers" if power <= 0 else "numbers of zero or more"
    raise ValueError(
        f"{subject} needs {need}, but of the {np.sum(~np.isnan(values)):,} {name} "
        f"{' and '.join(counts)}. You can drop them and say so; {options}."
    )
