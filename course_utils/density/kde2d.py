"""The kernel density estimate of two variables."""

import numpy as np
from numpy.typing import ArrayLike

from course_utils.density.arrays import CHUNK, Floats, chunks
from course_utils.density.bandwidth import choose_alpha
from course_utils.density.curve import islands, spread_over, undrawable
from course_utils.density.inputs import as_count, as_floats, read_samples
from course_utils.density.kernels import KERNELS
from course_utils.density.sample import Sample

GAUSSIAN = KERNELS["gaussian"]
MAX_GRID_LINES = 4000


class KDE2D:
    """A Gaussian bump on each point (x_i, y_i), scaled by 1/n and summed.

    `bandwidth` is a number or a rule as for `KDE`, or a pair with one for each axis.

    >>> kde = KDE2D([1, 3, 4], [4, 3, 1], bandwidth=(1, 0.5))
    >>> print(kde(3, 3).round(4))
    0.1081
    """

    def __init__(
        self,
        x: ArrayLike,
        y: ArrayLike,
        bandwidth: float | str | tuple[float | str, float | str] = "scott",
        weights: ArrayLike | None = None,
    ) -> None:
        self._x, self._y = read_samples({"x": x, "y": y}, weights)
        pair = [bandwidth] * 2 if np.ndim(bandwidth) == 0 else list(bandwidth)  # type: ignore[arg-type]
        if len(pair) != 2:
            raise ValueError(f"bandwidth must be one value or a pair (x, y), not {bandwidth!r}.")
        self._alphas = _alpha(pair[0], self._x), _alpha(pair[1], self._y)

    @property
    def bandwidth(self) -> tuple[float, float]:
        """The standard deviations of each bump along x and along y."""
        return self._alphas

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """The density at the points (x, y)."""
        xs, ys = np.broadcast_arrays(as_floats(x, "x"), as_floats(y, "y"))
        density = np.zeros(xs.size)
        for part in chunks(xs.size, CHUNK // len(self._x)):
            across = GAUSSIAN(xs.flat[part][:, None], self._x.values, self._alphas[0])
            up = GAUSSIAN(ys.flat[part][:, None], self._y.values, self._alphas[1])
            density[part] = (across * up) @ self._x.weights
        return density.reshape(xs.shape)[()]

    def grid(self, points: int = 200) -> tuple[Floats, Floats, Floats]:
        """xs, ys and z as `ax.contour` takes them, with at least this many points on each axis."""
        points = as_count(points, "points", least=2)
        xs, ys = _lines(self._x, self._alphas[0], points), _lines(self._y, self._alphas[1], points)
        z = np.zeros((len(ys), len(xs)))
        for part in chunks(len(self._x), 256):
            across = GAUSSIAN(xs[:, None], self._x.values[part], self._alphas[0])
            up = GAUSSIAN(ys[:, None], self._y.values[part], self._alphas[1])
            z += (up * self._x.weights[part]) @ across.T
        return xs, ys, z

    def levels(self, probabilities: ArrayLike = (0.25, 0.5, 0.75, 0.95)) -> Floats:
        """The heights whose contours enclose these probabilities, lowest first."""
        xs, ys, z = self.grid()
        volumes = z * np.outer(np.gradient(ys), np.gradient(xs))
        order = np.argsort(-z, axis=None)
        enclosed = np.cumsum(volumes.flat[order])
        return np.sort(np.interp(as_floats(probabilities, "p"), enclosed, z.flat[order]))


def _alpha(bandwidth: object, sample: Sample) -> float:
    alpha = choose_alpha(bandwidth, sample, GAUSSIAN)
    return alpha * sample.n ** (1 / 5 - 1 / 6) if isinstance(bandwidth, str) else alpha


def _lines(sample: Sample, alpha: float, points: int) -> Floats:
    starts, stops = islands(sample, 4 * alpha)
    length = (stops - starts).sum()
    if length > MAX_GRID_LINES * alpha:
        raise undrawable(sample, alpha)
    return spread_over(starts, stops, min(length / (points - 1), alpha))
