"""What the pointer shows: both shares and their gap, in the answer's own words."""

import numpy as np

from stochdom_core.estimate.fits.working_scale import to_outcome
from stochdom_core.estimate.result import Analysis
from stochdom_core.estimate.shares.along_axis import shares_at
from stochdom_core.estimate.shares.source import are_observed
from stochdom_core.estimate.shares.steps import steps_of
from stochdom_core.groups import ARMS
from stochdom_core.present.charts.analysis.outcome_axis import round_positions
from stochdom_core.present.charts.model import Axis, Readout
from stochdom_core.present.words import formats
from stochdom_core.present.words.direction_marks import isolated
from stochdom_core.present.words.terms import short_name


def _headings(result: Analysis, cutoffs: list[str]) -> list[str]:
    steps, unit = steps_of(result.request), isolated(result.request.labels.unit)
    headings = [f"Above {cutoff.replace('-', '−')} {unit}".strip() for cutoff in cutoffs]
    if steps is None or are_observed(result.request):
        return headings
    thresholds = (formats.exact(steps.next_above(float(cutoff))) for cutoff in cutoffs)
    return [f"{text} ({at} or more)" for text, at in zip(headings, thresholds, strict=True)]


def _gap(treatment: float, control: float, counted: bool) -> str:
    if counted:
        return f"Gap: {formats.points(abs(treatment - control))} in 100"
    whole = abs(formats.printed_gap(treatment, control))
    return f"Gap: {f'about {whole}' if whole else 'under 1'} in 100"


def readout(result: Analysis, x: Axis, of_the_gap: bool = False) -> Readout:
    """Its dots lie on the two survival curves, or on the curve of their gap."""
    request, counted = result.request, are_observed(result.request)
    positions, treatment, control = shares_at(result, round_positions(result, x))
    cutoffs = [f"{to_outcome(at, request.options):.12g}" for at in positions.tolist()]
    name_t, name_c = (isolated(short_name(request.labels, arm)) for arm in ARMS)
    n_t, n_c = (request.group(arm).n if counted else None for arm in ARMS)
    texts = []
    rows = zip(_headings(result, cutoffs), treatment.tolist(), control.tolist(), strict=True)
    for heading, t, c in rows:
        shares = f"{name_t}: {formats.people(t, n_t)}\n{name_c}: {formats.people(c, n_c)}"
        gap = _gap(t, c, counted)
        texts.append("\n".join((heading, gap, shares) if of_the_gap else (heading, shares, gap)))
    if of_the_gap:
        gaps = 100 * (treatment - control)
        return Readout(positions, gaps, texts, cutoffs, [("set", gaps)])
    dots = list(zip(ARMS, (treatment, control), strict=True))
    return Readout(positions, np.maximum(treatment, control), texts, cutoffs, dots)
