import math

import pytest

from stochdom_core import Group, InputError, analyze
from tests.support import EXAM


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ((1, 1, 1), "size.*2 to 1,000,000,000"),
        ((1, 1, 10**9 + 1), "size.*1,000,000,000"),
        ((1, 1, 10.5), "whole number"),
        ((1, 0, 10), "SD.*above 0"),
        ((1, 1e-51, 10), "SD.*1e-50 to 1e50"),
        ((1.1e50, 1, 10), "mean.*1e50"),
        ((10**400, 1, 10), "mean.*1e50"),
        ((math.nan, 1, 10), "mean"),
        (("1", 1, 10), "mean must be a number"),
        ((1, True, 10), "SD must be a number"),
    ],
)
def test_group_limits(values, message):
    with pytest.raises(InputError, match=message):
        Group(*values)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n_resamples": 199}, "200 to 1,000,000"),
        ({"n_resamples": 10**12}, "200 to 1,000,000"),
        ({"confidence_level": 95}, "50% to 99.9%"),
        ({"confidence_level": 0.49}, "50% to 99.9%"),
        ({"k": 5001}, "5,000"),
        ({"k": 119}, "at most 118"),
        ({"seed": -1}, "seed"),
        ({"lowest": 71}, "cannot be above either mean"),
        ({"lowest": 5, "highest": 4}, "above the lowest"),
        ({"better": "up"}, "higher"),
        ({"unit": "x" * 101}, "limit is 100"),
        ({"treatment_name": "Control"}, "different names"),
    ],
)
def test_option_limits(options, message):
    with pytest.raises(InputError, match=message):
        analyze(*EXAM, **options)
