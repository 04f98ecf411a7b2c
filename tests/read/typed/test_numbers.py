import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stochdom_core import InputError
from stochdom_core.read.typed.numbers import as_typed, parse_count, parse_level, parse_number


@pytest.mark.parametrize(
    ("text", "value"),
    {
        "1,5": 1.5,
        "1.5": 1.5,
        "−3": -3,
        "1 250": 1250,
        "1\u202f250,5": 1250.5,
        "1,250.5": 1250.5,
        "1.250,5": 1250.5,
        "1'250": 1250,
        "2e-4": 2e-4,
        "  7 ": 7,
        "1.250": 1.25,
        "0,125": 0.125,
        "1,250,000": 1_250_000,
        ".5": 0.5,
        "27·3": 27.3,
    }.items(),
)
def test_measurements(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["1,250", "1.250", "1 250", "1250", "1250.0"])
def test_sizes(text):
    assert parse_count(text) == 1250


def test_a_measurement_that_reads_two_ways_is_refused():
    with pytest.raises(InputError, match=r"ambiguous.*1250 or 1\.250"):
        parse_number("1,250")


@pytest.mark.parametrize(
    "text", ["", "abc", "nan", "inf", "1e999", "1,2,3", "1 2", "1_000", "5%", "1-2"]
)
def test_what_is_no_number(text):
    with pytest.raises(InputError):
        parse_number(text)


@pytest.mark.parametrize("text", ["95", "95%", "0.95", "0,95", " 95 % "])
def test_levels(text):
    assert parse_level(text) == 0.95


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_what_we_write_reads_back(value):
    assert parse_number(as_typed(value)) == value


@settings(max_examples=1000)
@given(st.one_of(st.text(), st.text("0123456789.,' eE+-−٣²")))
def test_any_text_gives_a_number_or_a_message(text):
    for parse in (parse_number, parse_count, parse_level):
        with contextlib.suppress(InputError):
            assert math.isfinite(parse(text))
