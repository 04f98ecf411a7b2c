import numpy as np
from scipy import stats

from stochdom_core.estimate.claims.evidence import quick_student


def test_the_quick_student_cdf_is_scipys():
    nu = np.array([2, 7.5, 15.9, 16, 17.3, 60, 1e3, 2e9])[:, None]
    sizes = np.geomspace(1e-9, 1e100, 4000)
    t = np.tile(np.concatenate([-sizes, [0], sizes]), (len(nu), 1))
    assert np.abs(quick_student(nu, t) - stats.t.cdf(t, nu)).max() < 1e-10
