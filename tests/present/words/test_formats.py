import pytest

from stochdom_core import Group
from stochdom_core.inputs.request import Request
from stochdom_core.present.words import formats


@pytest.mark.parametrize(
    ("treatment", "control", "value", "text"),
    [
        ((27, 7, 31), (29, 4, 32), 31.36103526, "31.4"),
        ((27, 7, 31), (29, 4, 32), -0.001, "0"),
        ((0.00042, 0.00011, 60), (0.00047, 0.0002, 55), 0.00036269853, "0.000363"),
        ((6349, 7867, 185), (4555, 5484, 260), -12345.678, "−12,346"),
        ((1e9 + 1, 2, 50), (1e9, 4, 50), 1e9 + 2.04, "1,000,000,002.0"),
        ((1e-30, 1e-31, 50), (2e-30, 3e-31, 50), 5.1234e-31, "5.12e−31"),
    ],
)
def test_digits_follow_the_data(treatment, control, value, text):
    assert formats.Digits(Request(Group(*treatment), Group(*control)))(value) == text


def test_claims_are_rounded_inward():
    digits = formats.Digits(Request(Group(27, 7, 31), Group(29, 4, 32)))
    assert digits.inward(13.91, 26.89) == "14.0 to 26.8"
    assert digits.inward(-26.89, -13.91) == "−26.8 to −14.0"
    assert digits.inward(13.911, 13.939) == "13.92 to 13.93"
    fine = formats.Digits(Request(Group(11, 0.7, 31), Group(10, 0.4, 32)))
    assert fine.inward(9.5, 12.4) == "9.5 to 12.4"


def test_a_p_value_shows_its_side_of_the_threshold():
    assert formats.p_value(0.04996) == "p = 0.04996"
    assert formats.p_value(1e-9) == "p < 0.001"
