import numpy as np
import pytest

from stochdom_core import Group, analyze_values
from stochdom_core.inputs.request import Options, Request
from stochdom_core.read.typed.planning_form import LINK, link_parameters, read_guess
from tests.support import EXAM


def opened(parameters):
    entries, faults = LINK.read({key: [value] for key, value in parameters.items()})
    assert faults == []
    return read_guess(entries).request


def test_a_link_carries_the_guesses_and_the_scale():
    options = Options(lowest=0, highest=100, confidence_level=0.9, shape="normal")
    guess = opened(link_parameters(Request(*EXAM, options)))
    assert (guess.treatment.mean, guess.treatment.sd) == (72, 8)
    assert (guess.control.mean, guess.control.sd) == (70, 13)
    assert guess.options == options


def test_quartiles_become_the_means_and_sds_of_their_curves():
    groups = Group.from_quartiles(-1, 5, 8, 210), Group.from_quartiles(4, 7, 12, 205)
    guess = opened(link_parameters(Request(*groups)))
    assert (guess.control.mean, guess.control.sd) == (7.667, 5.973)
    assert guess.options.can_be_negative


def test_raw_values_leave_only_their_summaries():
    values = np.arange(1.0, 30), np.arange(1.0, 30) ** 1.5
    guess = opened(link_parameters(analyze_values(*values, shape="distribution_free").request))
    assert guess.control.sd == pytest.approx(values[1].std(ddof=1), rel=1e-3)
    assert (guess.observed, guess.options.shape) == (None, "unknown")


def test_an_old_link_keeps_its_normal_curves():
    link = {"mean_t": "72", "sd_t": "8", "mean_c": "70", "sd_c": "13", "v": "1"}
    assert opened(link).options.shape == "normal"
