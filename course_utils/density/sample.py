"""The data of an estimate, and the summaries that bandwidth rules need."""

from functools import cached_property

import numpy as np

from course_utils.density.arrays import Floats, chunks


class Sample:
    """Finite values, each with a positive weight. Without `weights`, each weighs 1/n."""

    def __init__(self, values: Floats, weights: Floats | None = None) -> None:
        self.values = values
        self.weighted = weights is not None
        # broadcast_to repeats one number without storing it n times.
        self.weights = np.broadcast_to(1 / len(values), len(values)) if weights is None else weights
        self.low, self.high = float(values.min()), float(values.max())
        self.span = self.high - self.low

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def n(self) -> float:
        """How many equally weighted values would carry as much information (Kish's formula)."""
        return float(1 / (self.weights @ self.weights)) if self.weighted else len(self)

    @property
    def rounding_error(self) -> float:
        """Values closer together than this differ only as 0.1 + 0.2 differs from 0.3."""
        return 4 * float(np.spacing(max(abs(self.low), abs(self.high))))

    @cached_property
    def sd(self) -> float:
        """The standard deviation, with n - 1 in the denominator."""

        def average(power: int, center: float) -> float:
            total = 0.0
            for part in chunks(len(self)):
                # In units of the span, so that squares neither overflow nor vanish.
                terms = ((self.values[part] - center) / self.span) ** power
                total += terms @ self.weights[part] if self.weighted else terms.sum() / len(self)
            return total

        mean = self.low + self.span * average(1, self.low)
        return self.span * float(np.sqrt(average(2, mean) * self.n / (self.n - 1)))

    @cached_property
    def quartiles(self) -> tuple[float, float]:
        """The first and the third, as `np.quantile` finds them when the weights are equal."""
        if self.weighted:
            order = np.argsort(self.values)
            middles = np.cumsum(self.weights[order]) - self.weights[order] / 2
            ranks = (middles - middles[0]) / (middles[-1] - middles[0])
            first, third = np.interp([0.25, 0.75], ranks, self.values[order])
        else:
            first, third = np.quantile(self.values, [0.25, 0.75])
        return float(first), float(third)

    @cached_property
    def distinct(self) -> "Sample":
        """The same distribution with its values in order, and tied ones merged into one."""
        if not self.weighted:
            values, counts = np.unique(self.values, return_counts=True)
            return Sample(values, counts / len(self))
        values, which = np.unique(self.values, return_inverse=True)
        return Sample(values, np.bincount(which, self.weights).astype(float))
