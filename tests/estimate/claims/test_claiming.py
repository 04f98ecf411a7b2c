"""What must hold for the claims, whatever the input."""

import math
from dataclasses import asdict

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from stochdom_core import Group, InputError, analyze, analyze_values
from stochdom_core.estimate.claims.claiming import claims_for
from stochdom_core.inputs.request import Request
from tests.estimate.support import as_lists, close_to, group_from, mirrored, samples
from tests.support import any_groups

_tenths = st.integers(1, 300).map(lambda x: x / 10)
_sizes = st.sampled_from([100, 30, 1000, 8])
_means = st.builds(lambda mean, c, n: (mean, mean * c, n), _tenths, st.floats(0.1, 2.9), _sizes)
_quartiles = st.builds(
    lambda q1, lower, upper, n: (q1, q1 + lower, q1 + lower + upper, n, 0.1),
    *(_tenths, _tenths, _tenths, _sizes),
)
# Both groups' numbers, in one form, all positive.
summaries = st.one_of(st.tuples(_means, _means), st.tuples(_quartiles, _quartiles))
shapes = st.sampled_from(["unknown", "normal", "skewed"])
few = settings(max_examples=60)


def claims(numbers, **options):
    return as_lists(analyze(*map(group_from, numbers), n_resamples=200, **options).stretches)


def moved(numbers, origin, unit):
    """The same group, with each value x read as origin + unit x."""
    if len(numbers) == 3:
        mean, sd, n = numbers
        return origin + unit * mean, abs(unit) * sd, n
    *values, n, step = numbers
    return *sorted(origin + unit * value for value in values), n, abs(unit) * step


@few
@given(summaries, shapes)
def test_swapping_the_groups_mirrors_every_claim(numbers, shape):
    assert claims(numbers[::-1], shape=shape) == close_to(mirrored(claims(numbers, shape=shape)))


@settings(max_examples=30)
@given(samples, samples)
def test_swapping_raw_values_mirrors_every_claim(treatment, control):
    own, swapped = (
        as_lists(analyze_values(*values, n_resamples=200).stretches)
        for values in ((treatment, control), (control, treatment))
    )
    assert swapped == close_to(mirrored(own))


@few
@given(summaries, shapes, st.floats(-1e3, 1e3), st.sampled_from([1e-8, 0.3, 7, 1e9]))
def test_rescaling_moves_every_claim_likewise(numbers, shape, shift, unit):
    origin = shift * unit
    found = claims([moved(each, origin, unit) for each in numbers], shape=shape, lowest=origin)
    back = [[low / unit - shift, high / unit - shift, higher] for low, high, higher in found]
    assert back == close_to(claims(numbers, shape=shape))


@few
@given(summaries, shapes)
def test_a_ceiling_mirrors_a_floor(numbers, shape):
    turned = [moved(each, 100, -1) for each in numbers]
    found = claims(turned, shape=shape, highest=100, can_be_negative=True)
    back = [[100 - high, 100 - low, higher] for low, high, higher in reversed(found)]
    assert mirrored(back) == close_to(claims(numbers, shape=shape))


@few
@given(summaries)
def test_an_unknown_shape_never_claims_more_than_a_normal_one(numbers):
    for low, high, higher in claims(numbers):
        assert any(
            a <= low and high <= b and group == higher
            for a, b, group in claims(numbers, shape="normal")
        )


@settings(max_examples=10)
@given(st.lists(summaries, min_size=2, max_size=8))
def test_one_search_for_many_studies_gives_each_its_own_claims(studies):
    together = claims_for([Request(*map(group_from, numbers)) for numbers in studies])
    assert [as_lists(each.stretches) for each in together] == [close_to(claims(n)) for n in studies]


def check_sound(result):
    assert "nan" not in repr(asdict(result))
    ends = [end for stretch in result.stretches for end in (stretch.low, stretch.high)]
    assert ends == sorted(ends)
    assert all(math.isfinite(end) and end in result.reach for end in ends)


def _any_quartiles(group, lean):
    q1, q3 = np.clip([group.mean - group.sd, group.mean + group.sd], -1e49, 1e49).tolist()
    spread = q3 - q1 > 1e-49
    return Group.from_quartiles(q1, (q1, (q1 + q3) / 2, q3)[lean], q3, group.n) if spread else None


any_quartiles = st.builds(_any_quartiles, any_groups, st.integers(0, 2)).filter(bool)
# How far each limit lies beyond the outermost number, in SDs: 0 puts a mean or a quartile on it.
margins = st.sampled_from([None, 0, 1e-13, 1e-6, 0.34, 2, 1e9])


@settings(max_examples=250)
@given(
    st.one_of(st.tuples(any_groups, any_groups), st.tuples(any_quartiles, any_quartiles)),
    *(shapes, margins, margins),
)
def test_no_summaries_give_nan_a_warning_or_a_traceback(groups, shape, below, above):
    values = [value for g in groups for value in (g.quartiles.values if g.quartiles else [g.mean])]
    lowest = None if below is None else max(min(values) - below * groups[0].sd, -1e50)
    highest = None if above is None else min(max(values) + above * groups[1].sd, 1e50)
    limits = {"lowest": lowest, "highest": None if highest == lowest else highest}
    try:
        result = analyze(*groups, shape=shape, n_resamples=200, **limits)
    except InputError as error:
        assert (shape, error.field) == ("skewed", "shape")  # noqa: PT017
    else:
        check_sound(result)


@settings(max_examples=100)
@given(
    *(samples, samples, st.sampled_from(["unknown", "distribution_free"])),
    st.sampled_from([1, 1e-40, 1e45]),
    st.sampled_from([{}, {"lowest": 0}, {"highest": 0}, {"log_scale": True}]),
)
def test_no_raw_values_give_nan_a_warning_or_a_traceback(treatment, control, shape, unit, options):
    values = [unit * each for each in (treatment, control)]
    if options:
        sign, least = (-1 if "highest" in options else 1), unit * ("log_scale" in options)
        values = [sign * (np.abs(each) + least) for each in values]
    check_sound(analyze_values(*values, shape=shape, n_resamples=200, **options))
