import math
import statistics

import numpy as np
import pytest
from scipy import stats

from stochdom_core import Group, InputError, analyze, analyze_values

Z = stats.norm.ppf((np.arange(200) + 0.5) / 200)


def summary(values):
    return Group(statistics.fmean(values), statistics.stdev(values), len(values))


def test_equals_typing_the_summaries():
    treatment, control = 72 + 8 * Z, 70 + 13 * Z
    raw, typed = analyze_values(treatment, control), analyze(summary(treatment), summary(control))
    assert raw.estimate == pytest.approx(typed.estimate, rel=1e-12)
    assert raw.confidence_set[0] == pytest.approx(typed.confidence_set[0])
    assert raw.cautions == ()


def test_log_scale_answers_in_the_original_units():
    logs = 3 + 0.4 * Z, 2.9 + 0.9 * Z
    result = analyze_values(*np.exp(logs), log_scale=True, cutoff=20)
    of_logs = analyze(*map(summary, logs), cutoff=math.log(20))
    assert result.estimate == pytest.approx(math.exp(of_logs.estimate))
    assert result.confidence_set[0] == pytest.approx(np.exp(of_logs.confidence_set[0]))
    assert result.at_cutoff.evidence == pytest.approx(of_logs.at_cutoff.evidence)
    assert result.cautions == ()
    assert "not_normal" in {caution.code for caution in analyze_values(*np.exp(logs)).cautions}


@pytest.mark.parametrize(
    ("values", "options", "cause"),
    [
        ([1], {}, "at least 2"),
        ([3, 3, 3], {"shape": "normal"}, "no spread"),
        ([1, math.nan, 2], {}, "missing"),
        (["a", "b"], {}, "numbers"),
        ([0, 1, 2], {"log_scale": True}, "above 0"),
        (np.arange(2_000_000), {}, "2,000,000"),
    ],
)
def test_refusals(values, options, cause):
    with pytest.raises(InputError, match=cause):
        analyze_values(values, [1, 2, 4], **options)
