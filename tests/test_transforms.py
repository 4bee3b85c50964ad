import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from course_utils import load
from course_utils.transforms import (
    LADDER,
    box_cox,
    fit_exponential,
    fit_power_law,
    ladder,
    power_name,
    suggest_powers,
)

pytestmark = pytest.mark.filterwarnings("error")
X = np.linspace(1, 9, 30)


def test_each_rung():
    rungs = [ladder([4], power)[0] for power in LADDER]
    assert rungs == pytest.approx([-1 / 16, -1 / 4, -1 / 2, np.log(4), 2, 4, 16, 64])


@given(st.lists(st.integers(1, 10**6), unique=True), st.sampled_from(LADDER))
def test_every_rung_keeps_the_order(values, power):
    assert (np.diff(ladder(sorted(values), power)) > 0).all()


@pytest.mark.parametrize(
    "values",
    [
        [4, None],
        pd.Series([4, None], dtype="Int64"),
        np.ma.array([4, -1], mask=[False, True]),
    ],
)
def test_missing_values_stay_missing(values):
    np.testing.assert_array_equal(ladder(values, 0.5), [2, np.nan])


def test_large_integers_do_not_overflow():
    assert ladder(np.array([10**9]), 3)[0] == pytest.approx(1e27)


def test_zeros_under_a_log_are_counted_and_the_options_named():
    with pytest.raises(ValueError, match=r"1,308 values 17 are zero.*drop them.*log1p.*symlog"):
        ladder(load("titanic")["fare"], 0)
    with pytest.raises(ValueError, match=r"1 is zero and 2 are negative.*constant above 5"):
        ladder([0, -5, -1, 3], 0)


@pytest.mark.parametrize("power", [-1, 0.5, 2])
def test_negatives_are_refused_where_they_would_fall_out_of_order(power):
    with pytest.raises(ValueError, match="1 is negative"):
        ladder([-1, 2], power)


def test_odd_powers_take_negatives():
    assert ladder([-2, 0], 3).tolist() == [-8, 0]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: ladder(["a"], 1), TypeError, "must be numbers"),
        (lambda: ladder(pd.to_datetime(["2024-01-01"]), 1), TypeError, "not dates"),
        (lambda: ladder([np.inf], 1), ValueError, "1 infinite"),
        (lambda: ladder([1], np.nan), ValueError, "finite number"),
        (lambda: box_cox([0, 1]), ValueError, "Box-Cox needs positive"),
        (lambda: box_cox([2, 2]), ValueError, "two different values"),
        (lambda: fit_power_law([0, 1], [1, 2]), ValueError, "x values 1 is zero"),
        (lambda: fit_exponential([0, 1], [1, -2]), ValueError, "y values 1 is negative"),
        (lambda: fit_exponential([1, 2], [1]), ValueError, "one length"),
        (lambda: fit_exponential([1, 1], [1, 2]), ValueError, "different x values"),
        (lambda: fit_exponential([2000, 2001], [1, 2]), ValueError, "origin=2000"),
        (lambda: suggest_powers([1, 2], [1, 2]), ValueError, "At least 3"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_names():
    assert power_name(2, "body mass") == "(body mass)²"
    assert power_name(0, "body mass") == "log body mass"
    assert power_name(-1.5) == "−1/x^1.5"


def test_box_cox_is_scipys_and_keeps_missing_values_in_place():
    ages = load("titanic")["age"]
    values, power = box_cox(ages)
    expected, expected_power = stats.boxcox(ages.dropna())
    assert power == pytest.approx(expected_power)
    np.testing.assert_allclose(values[ages.notna()], expected)
    assert np.isnan(values[ages.isna()]).all()


@given(st.floats(0.01, 100), st.floats(0.1, 3), st.sampled_from([-1, 1]))
def test_fits_recover_their_laws_in_the_original_units(scale, size, sign):
    law = fit_power_law(X, scale * X ** (sign * size))
    assert (law.scale, law.exponent, law.r_squared) == pytest.approx((scale, sign * size, 1))
    assert law(20) == pytest.approx(scale * 20 ** (sign * size))
    growth = fit_exponential(X + 1990, scale * np.exp(sign * size * X), origin=1990)
    assert (growth.scale, growth.rate) == pytest.approx((scale, sign * size))
    assert growth(1990 + growth.doubling_time) == pytest.approx(2 * scale)
    assert growth(1991) == pytest.approx(scale * (1 + growth.growth))


def test_fits_use_the_complete_pairs():
    assert fit_power_law([1, 2, None, 4], [1, 4, 9, None]).exponent == pytest.approx(2)


def test_keplers_third_law():
    planets = load("planets")
    assert round(fit_power_law(planets["distance"], planets["period"]).exponent, 3) == 1.503


@pytest.mark.parametrize(
    ("y", "expected"),
    [
        (X**2, ("lower right", "up", "down")),
        (np.log(X), ("upper left", "down", "up")),
        (1 / X, ("lower left", "down", "down")),
        (100 - X**2, ("upper right", "up", "up")),
        ((X - 5) ** 2, ("bottom", None, None)),
        (-((X - 5) ** 2), ("top", None, None)),
        (3 - 2 * X, ("none", None, None)),
        (0 * X, ("none", None, None)),
    ],
)
def test_the_bulge_rule(y, expected):
    suggestion = suggest_powers(X, y)
    assert (suggestion.bulge, suggestion.x, suggestion.y) == expected


@pytest.mark.parametrize("size", [6, 30, 300])
def test_noise_is_seldom_called_a_bend(size):
    rng = np.random.default_rng(0)
    xs = rng.uniform(1, 9, (50, size))
    assert sum(suggest_powers(x, x + rng.normal(size=size)).bulge != "none" for x in xs) <= 3


def test_elephants_do_not_decide_the_best_rungs():
    mammals = load("mammals")
    suggestion = suggest_powers(mammals["body"], mammals["brain"])
    assert suggestion.candidates[0][:2] == (0, 0)
    assert "Try log y against log x: y goes the other way" in str(suggestion)


def test_only_rungs_that_the_data_allow_are_suggested():
    candidates = suggest_powers(X - 3, np.exp(X)).candidates
    assert candidates[0][:2] == (1, 0)
    assert {candidate.x_power for candidate in candidates} == {1, 3}
