"""Expected values are from the definitions: a month is 730 h and a year 8,760 h."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marram.errors import MarramError
from marram.units import format_duration, parse_duration, parse_number, parse_rate, parse_share


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        (12, 12), ("12", 12), ("12h", 12), ("90 min", 1.5), ("2 Days", 48), ("1 week", 168),
        ("1.5 months", 1095), ("2 yrs.", 17520), ("1e3 hours", 1000), ("3\u00a0h", 3), (".5 d", 12),
        ("10_000", 10000), ("010", 10),
    ],
)  # fmt: skip
def test_durations(text, hours):
    assert parse_duration(text) == hours


@pytest.mark.parametrize(
    ("text", "per_hour"),
    [
        ("3 per year", 3 / 8760), ("3/year", 3 / 8760), ("3 / yr", 3 / 8760), ("2e-5", 2e-5),
        ("291.7 per million hours", 291.7e-6), ("8% per year", 0.08 / 8760),
        ("1 per 60 months", 1 / 43800), ("5 per 1e6 h", 5e-6),
    ],
)  # fmt: skip
def test_rates(text, per_hour):
    assert parse_rate(text) == pytest.approx(per_hour, rel=1e-14)


@pytest.mark.parametrize(
    ("parse", "text", "said"),
    [
        (parse_duration, "6 m", "minutes or months"),
        (parse_duration, "6 M", "minutes or months"),
        (parse_duration, "-1 h", "negative"),
        (parse_duration, ".nan", "not a duration"),
        (parse_duration, "inf", "not a duration"),
        (parse_duration, "1e999", "too large"),
        (parse_duration, "8,000 h", "thousands separator"),
        (parse_duration, "3 fortnights", "unknown unit"),
        (parse_duration, True, "must be a duration"),
        (parse_rate, "1 per 0 h", "no usable period"),
        (parse_rate, "8%", "per how long"),
        (lambda text: parse_rate(text, bare_ok=False), "30500", "per how long"),
        (parse_share, "90", "between 0 and 1"),
        (parse_number, "0x10", "not a number"),
    ],
)
def test_refusals(parse, text, said):
    with pytest.raises(MarramError, match=said):
        parse(text)


@given(st.floats(1e-3, 1e12) | st.integers(0, 100_000))
def test_a_written_duration_reads_back(hours):
    assert parse_duration(format_duration(hours)) == pytest.approx(hours, rel=1e-5)


@given(st.lists(st.sampled_from([*"0159.,-+e%/ _٣²", "per ", "h", "min", "million ", "1e308"])))
def test_any_text_gives_a_finite_number_or_an_error(pieces):
    for parse in (parse_duration, parse_number, parse_rate, parse_share):
        with suppress(MarramError):
            assert abs(parse("".join(pieces))) <= 1e100
