import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from scipy import special, stats

from stochdom_core import InputError, analyze_values, answer
from stochdom_core.estimate.values import ranks
from stochdom_core.estimate.values.analysis import run_values
from stochdom_core.inputs.request import Options, ValuesRequest
from tests.estimate.support import samples

BELL = special.ndtri((np.arange(30) + 0.5) / 30)


@given(samples, samples)
def test_superiority_is_the_count_of_pairs_with_scipys_test(treatment, control):
    found = ranks.superiority(np.sort(treatment), np.sort(control), 0.95)
    assert found.estimate == pytest.approx((np.sign(treatment[:, None] - control).mean() + 1) / 2)
    assert 0 <= found.low <= found.estimate <= found.high <= 1
    assume(0 < found.estimate < 1 and np.ptp(np.r_[treatment, control]))
    assume(np.ptp(treatment) and np.ptp(control))
    assert found.p_value == pytest.approx(stats.brunnermunzel(treatment, control).pvalue, abs=1e-9)
    assert (found.p_value < 0.05) == (not found.low <= 0.5 <= found.high)


def test_groups_without_overlap_get_the_exact_test():
    high, low = np.arange(5.0) + 10, np.arange(7.0)
    found = ranks.superiority(high, low, 0.95)
    assert found.p_value == pytest.approx(stats.mannwhitneyu(high, low, method="exact").pvalue)
    assert found.low == pytest.approx(stats.binomtest(5, 5).proportion_ci().low)


@pytest.mark.parametrize("far", [[4800], [-999], [4800, 5000, -999]])
def test_far_values_are_named_and_do_not_sway_superiority(far):
    treatment, control = 53 + 7 * BELL, np.r_[45 + 7 * BELL, far]
    result = analyze_values(treatment, control)
    assert result.request.observed.outliers == tuple((x, "control") for x in sorted(far))
    assert result.request.observed.bulk == (control[0], treatment[-1])
    assert f"{far[0]} (Control)" in answer(result)
    wins = stats.mannwhitneyu(treatment, control).statistic / (30 * len(control))
    assert result.effect_sizes.probability_of_superiority == pytest.approx(wins)


def test_a_long_tail_is_no_outlier():
    assert analyze_values(np.exp(BELL), np.exp(1.2 * BELL)).request.observed.outliers == ()


@pytest.mark.parametrize(
    "keep",
    [
        lambda x: np.array(x, np.float32),
        lambda x: np.ma.array(x, np.float32),
        lambda x: pd.Series(x, dtype="float32"),
        lambda x: pd.Series([*x, None], dtype="Float32"),
        lambda x: pd.Series(x, dtype="float32").astype("category"),
        lambda x: [*map(np.float32, x[:-1]), x[-1], None],
    ],
)
def test_a_single_precision_value_on_the_cutoff_is_not_above_it(keep):
    values = keep([5.1, 6.3, 6.3, 7.2, 8.4])
    found = analyze_values(values, values, cutoff=6.3, nan_policy="omit").at_cutoff
    assert found.treatment_share == 2 / 5


def test_values_known_by_rank_alone_give_no_estimate_from_means():
    values = 5 + BELL, np.maximum(2 + BELL, 1.5)
    result = run_values(ValuesRequest(*values, ranks_only=True))
    assert (result.basis, result.estimate, result.effect_sizes) == ("distribution_free", None, None)
    assert "has the higher value" in answer(result)
    with pytest.raises(InputError, match="beyond a limit"):
        run_values(ValuesRequest(*values, Options(shape="normal"), ranks_only=True))
