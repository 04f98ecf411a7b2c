import numpy as np
import pytest

from stochdom_core import Group
from stochdom_core.precision import last_digit, widened


@pytest.mark.parametrize("kind", [np.float16, np.float32, np.float64])
def test_a_narrow_float_widens_to_the_decimal_that_was_meant(kind):
    found = widened(np.array([[6.3, -0.1], [np.nan, 250]], kind))
    np.testing.assert_array_equal(found, [[6.3, -0.1], [np.nan, 250]])


def test_a_double_is_left_alone():
    assert widened([6.300000190734863])[0] == 6.300000190734863


def test_a_group_takes_single_precision_as_typed():
    assert Group(np.float32(6.3), np.float32(2.2), 9) == Group(6.3, 2.2, 9)


@pytest.mark.parametrize(("value", "worth"), [(4.25, 0.01), (40.0, 1), (2.200000047683716, 0.1)])
def test_the_last_digit(value, worth):
    assert last_digit(value) == worth
