"""The evidence that two groups differ: at one cut-off, G(a), and anywhere at all."""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from stochdom_core.estimate.summaries import Floats, Summaries

_DENSITY_TAILS = special.ndtr(np.array([-6.5, -4.0, -2.0]))
_STEP_BREAKS = np.array([-300.0, -30.0, -6.0, -2.0, 0.0, 2.0, 6.0, 30.0, 300.0])
_CACHE_SIZED = 512


@lru_cache(maxsize=2)
def _gauss_legendre(count: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights


@lru_cache(maxsize=64)
def _density_breaks(nu_t: int, nu_c: int) -> Floats:
    """Quantiles of t = ½ log F(ν_T, ν_C), about two SDs apart."""
    lower = np.log(special.fdtri(nu_t, nu_c, _DENSITY_TAILS)) / 2
    upper = -np.log(special.fdtri(nu_c, nu_t, _DENSITY_TAILS)) / 2
    return np.concatenate([lower, [0.0], upper[::-1]])


def _integrate(z_t: Floats, z_c: Floats, nu_t: int, nu_c: int) -> Floats:
    """G as a Gauss-Legendre sum over t = log(U_T/U_C), for z already divided by √(1/n_T + 1/n_C).

    The integrand is T_ν((z_T e^t − z_C) / √(p e^2t + 1 − p)), with p = ν_T/ν. Far from the data
    it is nearly a step at e^t = z_C/z_T, so the panels follow that step and t's density.
    """
    nu = nu_t + nu_c
    p = nu_t / nu
    fixed = _density_breaks(nu_t, nu_c)
    size_t, size_c = np.abs(z_t) + 1e-9, np.abs(z_c) + 1e-9
    step = np.log(size_c / size_t)
    width = np.minimum(np.hypot(math.sqrt(p) / size_t, math.sqrt(1 - p) / size_c), 1.0)
    moving = np.clip(step[:, None] + width[:, None] * _STEP_BREAKS, fixed[0], fixed[-1])
    breaks = np.empty((len(z_t), len(fixed) + len(_STEP_BREAKS)))
    breaks[:, : len(fixed)], breaks[:, len(fixed) :] = fixed, moving
    breaks.sort(axis=1)

    lengths = breaks[:, 1:] - breaks[:, :-1]
    row, panel = np.nonzero(lengths)
    nodes, node_weights = _gauss_legendre(7 if nu_t >= 8 else 20)
    length = lengths[row, panel]
    t = breaks[row, panel, None] + length[:, None] * nodes
    log_pooled = np.log1p(p * np.expm1(2 * t))
    mass = np.exp(nu_t * t - nu / 2 * log_pooled) * node_weights
    argument = (z_t[row, None] * np.exp(t) - z_c[row, None]) * np.exp(-log_pooled / 2)
    above = np.bincount(row, length * (mass * special.stdtr(nu, argument)).sum(axis=1))
    return np.asarray(above / np.bincount(row, length * mass.sum(axis=1)))


def evidence(z_t: Floats, z_c: Floats, n_t: int, n_c: int) -> Floats:
    """G = P(z_T U_T − z_C U_C + Z √(1/n_T + 1/n_C) > 0), the evidence that treatment is higher."""
    if n_t > n_c:  # t's log density keeps its digits only with the smaller group on top
        return 1 - evidence(z_c, z_t, n_c, n_t)
    noise = math.sqrt(1 / n_t + 1 / n_c)
    scaled_t, scaled_c = z_t.ravel() / noise, z_c.ravel() / noise
    result = np.empty(z_t.size)
    for start in range(0, z_t.size, _CACHE_SIZED):
        part = slice(start, start + _CACHE_SIZED)
        result[part] = _integrate(scaled_t[part], scaled_c[part], n_t - 1, n_c - 1)
    return result.reshape(z_t.shape)


def evidence_at(studies: Summaries, cutoff: float) -> Floats:
    """G(a) for each study."""
    z_t = (studies.mean_t - cutoff) / studies.sd_t
    z_c = (studies.mean_c - cutoff) / studies.sd_c
    return evidence(z_t, z_c, studies.n_t, studies.n_c)


def identical_p(studies: Summaries) -> Floats:
    """Fisher's combination of the pooled t test and the F test, both two-sided."""
    nu_t, nu_c = studies.n_t - 1, studies.n_c - 1
    pooled = (nu_t * studies.sd_t**2 + nu_c * studies.sd_c**2) / (nu_t + nu_c)
    t = (studies.mean_t - studies.mean_c) / np.sqrt(pooled * (1 / studies.n_t + 1 / studies.n_c))
    p_means = 2 * special.stdtr(nu_t + nu_c, -np.abs(t))
    f = (studies.sd_t / studies.sd_c) ** 2
    p_sds = 2 * np.minimum(special.fdtr(nu_t, nu_c, f), special.fdtr(nu_c, nu_t, 1 / f))
    product = p_means * p_sds
    return np.asarray(product - special.xlogy(product, product))  # χ² on 4 df at −2 log(product)
