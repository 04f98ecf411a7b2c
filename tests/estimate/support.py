"""Reference claims, and the inputs that the property tests draw."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

from stochdom_core import Group

CLAIMS = json.loads(Path(__file__).with_name("reference_claims.json").read_text())


def group_from(numbers):
    return Group(*numbers) if len(numbers) == 3 else Group.from_quartiles(*numbers)


def as_lists(stretches):
    return [[stretch.low, stretch.high, stretch.higher] for stretch in stretches]


def close_to(stretches, tolerance=1e-5):
    return [
        [pytest.approx(low, abs=tolerance), pytest.approx(high, abs=tolerance), higher]
        for low, high, higher in stretches
    ]


def mirrored(stretches):
    other = {"treatment": "control", "control": "treatment"}
    return [[low, high, other[higher]] for low, high, higher in stretches]


def _sample(seed, kind, n, shift, scale, digits):
    draw = getattr(np.random.default_rng(seed), kind)
    return np.round(shift + scale * draw(size=n), digits)


# From smooth to heavily tied, and from 2 values to enough for the cut-offs to be thinned.
samples = st.builds(
    _sample,
    st.integers(0, 10**6),
    st.sampled_from(["normal", "exponential", "laplace"]),
    st.sampled_from([40, 150, 12, 3, 2]),
    st.sampled_from([0, 1, 3, 10]),
    st.sampled_from([1, 3, 0.3, 0]),
    st.sampled_from([4, 1, 0]),
)
