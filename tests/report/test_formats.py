"""Expected texts are rounded by hand."""

import math
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marram import wording
from marram.report import formats
from marram.report.run.naming import year_names
from marram.results import Estimate


@pytest.mark.parametrize(
    ("value", "se", "text"),
    [
        (12345.678, 31.0, "12,350"),
        (12345.678, 0.3, "12,345.7"),
        (12345.678, None, "12,346"),
        (0.012345, 0.0004, "0.0123"),
        (0.002, 0.002, "0.0020"),
        (2.5, None, "2.5"),
        (-1234.5, 200.0, "-1,200"),
        (3.14159e-7, None, "3.142e-7"),
        (0.0, 0.0, "0"),
        (math.inf, None, "∞"),
        (math.nan, None, "–"),
    ],
)
def test_a_number_has_the_digits_that_its_error_justifies(value, se, text):
    assert wording.number(value, se) == text


@given(st.floats(1e-12, 1 - 1e-12), st.none() | st.floats(1e-9, 0.5))
def test_only_certainty_reads_as_certainty(value, se):
    assert 0 < float(formats.share(value, se).removesuffix("%")) < 100
    assert 0 < float(formats.probability(value, se)) < 1


@given(st.floats(-1e18, 1e18, allow_subnormal=False), st.floats(1e-9, 10))
def test_rounding_moves_a_number_by_less_than_its_error_or_its_sixth_figure(value, relative):
    se = abs(value) * relative
    shown = float(wording.number(value, se).replace(",", ""))
    assert abs(shown - value) <= max(se, 1e-5 * abs(value))


def test_an_interval_with_no_width_is_left_out():
    assert formats.interval(Estimate(12.0, 0.0, 12.0, 12.0), "hours") == ""
    rough = Estimate(12.34, 0.1, 12.14, 12.54)
    assert formats.interval(rough, "hours") == "12.1 to 12.5"


def test_long_lists_and_names_are_cut():
    assert wording.listed("abc") == "a, b and c"
    assert wording.listed("abcdef", most=2) == "a, b and 4 more"
    assert formats.one_line("Main sea-water cooling pump No. 2", 20) == "Main sea-water…No. 2"


def test_years_are_named_as_a_planner_counts_them():
    assert year_names([8760, 17520, 20000]) == ["1", "2", "3 (part)"]
    assert year_names([8760, 9000], date(2027, 1, 1)) == ["2027", "2028 (part)"]
    assert year_names([8760, 17520], date(2099, 7, 1)) == ["2099/00", "2100/01"]
    assert year_names([26280, 52560]) == ["1–3", "4–6"]
