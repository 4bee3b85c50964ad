"""Rules about marks that are hard to compare, or to see at all."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from course_utils.figures.marks import Array, Points, Style
from course_utils.figures.model import Panel
from course_utils.figures.rules.registry import Subject, rule
from course_utils.figures.rules.series import are_kernels

LECTURE = "07_color_and_markings"
FEWEST_TO_CROWD = 200


@rule(
    "pie",
    lecture=LECTURE,
    repair="Draw sorted bars: lengths on a common scale are easy to compare.",
)
def pie(subject: Subject) -> Iterator[str]:
    for panel in subject.reading.panels:
        if len(panel.wedges) > 1:
            yield subject.about(
                panel,
                f"a pie asks the reader to compare {len(panel.wedges)} angles, which people "
                "judge poorly.",
            )


@rule(
    "stacked-baseline",
    lecture=LECTURE,
    repair="Give every series the same baseline: lines, bars side by side, or small multiples.",
)
def stacked_baseline(subject: Subject) -> Iterator[str]:
    for panel in subject.charts:
        layers = _layers(panel)
        if not 1 < len(layers) <= 60 or are_kernels([c for c in panel.curves if c.filled]):
            continue
        floating = {id(up): up for up, down in permutations(layers, 2) if _rests_on(up, down)}
        # In a stack of shares, the top layer hangs from a level edge.
        adrift = [layer for layer in floating.values() if _varies(layer[1]) and _varies(layer[2])]
        grounded = any(not _varies(base) for _, base, _, _ in layers)
        # A streamgraph has no ground either; unlike the bands of a fan chart, no color repeats.
        streams = len({style.color for *_, style in layers}) == len(layers) > 2
        if adrift and (grounded or streams):
            series = "one series" if len(adrift) == 1 else f"{len(adrift)} series"
            yield subject.about(
                panel,
                f"the stack gives {series} a baseline that moves, so sizes are hard to compare.",
            )


Layer = tuple[Array, Array, Array, Style]  # positions, bases, tops


def _layers(panel: Panel) -> list[Layer]:
    layers = [(b.positions, b.bases, b.bases + b.values, b.style) for b in panel.bars]
    layers += [(h.edges[:-1], h.bases, h.bases + h.heights, h.style) for h in panel.histograms]
    for curve in panel.curves:
        if curve.base is not None:
            along, top = (curve.y, curve.x) if curve.horizontal else (curve.x, curve.y)
            layers.append((along, curve.base, top, curve.style))
    # Where a layer has no thickness, its baseline is not seen; pandas even resets it to zero.
    shown = [top != base for _, base, top, _ in layers]
    return [
        (along[rows], base[rows], top[rows], style)
        for (along, base, top, style), rows in zip(layers, shown, strict=True)
        if rows.sum() > 1
    ]


def _varies(levels: Array) -> bool:
    return bool(np.ptp(levels) > 0.01 * np.abs(levels).max())


def _rests_on(upper: Layer, lower: Layer) -> bool:
    _, above, below = np.intersect1d(upper[0].round(9), lower[0].round(9), return_indices=True)
    if len(above) < 2 or upper[3] == lower[3]:
        return False
    return bool(np.allclose(upper[1][above], lower[2][below], rtol=1e-6, atol=0))


@rule(
    "overplotting",
    lecture="03_relationships",
    repair="Use smaller, see-through points, jitter for rounded values, or hexagons or contours.",
)
def overplotting(subject: Subject) -> Iterator[str]:
    for panel in subject.main_charts:
        is_strip = "category" in (panel.x.kind, panel.y.kind)
        clouds = [points for points in panel.points if is_strip or not _traces_a_curve(points)]
        if panel.fields or sum(len(points.x) for points in clouds) < FEWEST_TO_CROWD:
            continue
        count, hidden = _hidden_share(panel, clouds)
        if count >= FEWEST_TO_CROWD and hidden > 0.55:
            yield subject.about(
                panel,
                f"about {min(hidden, 0.99):.0%} of the {count:,} points are hidden under others, "
                "so a crowd looks no different from a few.",
            )


def _traces_a_curve(points: Points) -> bool:
    """Whether points are meant to merge: a Q-Q plot, an ECDF, a rug, a sampled function."""
    if len(points.x) < 3 or not np.ptp(points.x) or not np.ptp(points.y):
        return True
    x, y = points.x[:2000], points.y[:2000]
    order = np.lexsort([y, x])
    across, up = np.diff(x[order]), np.diff(y[order])
    is_smooth = across.all() and np.abs(up).sum() < 10 * np.ptp(y)
    return bool((up >= 0).all() or is_smooth)


def _hidden_share(panel: Panel, clouds: list[Points]) -> tuple[int, float]:
    """Count the points in cells a little smaller than a marker; ink beyond solid is lost."""
    largest = max(clouds, key=lambda points: len(points.x))
    diameter = np.sqrt(np.nanmedian(largest.sizes[:5000]))
    alpha = float(np.median(largest.colors[:5000, 3]))
    if not alpha > 0 or not diameter > 0:
        return 0, 0.0
    if largest.hollow:
        alpha *= 0.4
    columns, rows = (max(int(length / max(0.7 * diameter, 0.7)), 1) for length in panel.box[2:])
    counts = np.zeros(columns * rows)
    for points in clouds:
        across, up = panel.x.fraction(points.x), panel.y.fraction(points.y)
        seen = (across >= 0) & (across < 1) & (up >= 0) & (up < 1)
        cells = (across[seen] * columns).astype(int) * rows + (up[seen] * rows).astype(int)
        counts += np.bincount(cells, minlength=len(counts))
    layers_to_solid = 1 if alpha >= 0.95 else np.log(0.05) / np.log(1 - alpha)
    total = int(counts.sum())
    return total, float((counts - layers_to_solid).clip(0).sum() / max(total, 1))
