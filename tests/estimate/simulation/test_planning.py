import numpy as np
import pytest

from stochdom_core import Group, analyze_values
from stochdom_core.estimate.simulation.planning import plan
from stochdom_core.present.words.planning import summary
from stochdom_core.request import Request
from tests.support import EXAM


def test_the_size_for_80_percent_gives_about_80_percent():
    sizes, rng = plan(Request(*EXAM)).sizes_needed, np.random.default_rng(2)
    n = sizes[0.8]
    shown = [
        analyze_values(rng.normal(72, 8, n), rng.normal(70, 13, n), n_resamples=200).verdict
        for _ in range(600)
    ]
    assert shown.count("crossing") / 600 == pytest.approx(0.8, abs=0.055)
    assert n < sizes[0.9]


@pytest.mark.parametrize(
    ("treatment", "control", "words"),
    [
        ((72, 10), (70, 10), "never cross"),
        ((10, 5), (20, 7), "beyond the limits"),
        ((-72, 10), (-60, 11), "No practical size"),
    ],
)
def test_when_no_size_will_do(treatment, control, words):
    result = plan(Request(Group(*treatment, 2), Group(*control, 2)))
    assert words in summary(result)
    assert set(result.sizes_needed.values()) == {None}
