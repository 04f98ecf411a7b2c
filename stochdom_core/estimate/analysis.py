"""One whole analysis of two groups: the object that the app, the command line and reports show."""

from dataclasses import dataclass, field, replace
from functools import partial

from stochdom_core.estimate.claims import cautions, confidence_set
from stochdom_core.estimate.claims import reach as claims
from stochdom_core.estimate.claims.confidence_set import Interval, Stretch
from stochdom_core.estimate.claims.evidence import evidence_at, identical_p
from stochdom_core.estimate.effect_sizes import EffectSizes, effect_sizes
from stochdom_core.estimate.paper import lemma, series
from stochdom_core.estimate.paper.bootstrap import Bootstrap, bootstrap
from stochdom_core.estimate.summaries import Floats, Summaries
from stochdom_core.estimate.working_scale import to_outcome, to_working
from stochdom_core.groups import Arm, Group, other_arm
from stochdom_core.request import Better, Labels, Options, Request


@dataclass(frozen=True, slots=True)
class AtCutoff:
    """Each group's share above a cut-off chosen in advance, and the evidence that they differ."""

    cutoff: float
    treatment_share: float
    control_share: float
    evidence: float  # G(a): near 1 if treatment is higher, near 0 if control is
    p_value: float
    higher: Arm | None  # None where the data cannot tell, or do not reach


@dataclass(frozen=True, slots=True, kw_only=True)
class Analysis:
    """The result of `analyze`. Every position is in the outcome's own units.

    Attributes
    ----------
    estimate, k, bootstrap
        Kulinskaya and Hoaglin's Â_k, its k and its bootstrap. None when the SDs are equal.
    plug_in, share_above_crossing
        Where the fitted curves cross, and both groups' share above it. None when the SDs are equal.
    confidence_set
        Sorted (low, high) pairs; ends may be infinite.
    stretches
        Where one group is shown to have the larger share above the cut-off, within `reach`.
    reliable
        Whether the confidence set is bounded and contains `estimate`.
    identical_p
        The p-value of the test that the groups are identical.
    """

    request: Request
    estimate: float | None = None
    plug_in: float | None = None
    k: int | None = None
    bootstrap: Bootstrap | None = None
    share_above_crossing: float | None = None
    reliable: bool = False
    confidence_set: tuple[Interval, ...]
    stretches: tuple[Stretch, ...]
    reach: claims.Reach
    identical_p: float
    at_cutoff: AtCutoff | None
    effect_sizes: EffectSizes
    cautions: tuple[cautions.Caution, ...]
    # Sorted raw values on the working scale, for drawing. No link or saved analysis holds them.
    raw_values: tuple[Floats, Floats] | None = field(default=None, repr=False, compare=False)

    @property
    def verdict(self) -> claims.Verdict:
        """Whether both groups have a stretch, one has, or neither."""
        return claims.verdict(self.stretches)

    @property
    def extrapolated(self) -> bool:
        """Whether the estimate lies outside the data's reach."""
        return self.estimate is not None and self.estimate not in self.reach

    @property
    def higher_above(self) -> Arm | None:
        """The group whose fitted curve is higher above the crossing: that with the larger SD."""
        if self.plug_in is None:
            return None
        return "treatment" if self.request.treatment.sd > self.request.control.sd else "control"

    @property
    def higher_below(self) -> Arm | None:
        """The group whose fitted curve is higher below the crossing."""
        return self.higher_above and other_arm(self.higher_above)


def analyze(
    treatment: Group,
    control: Group,
    *,
    confidence_level: float = 0.95,
    k: int | None = None,
    n_resamples: int = 10_000,
    seed: int = 0,
    cutoff: float | None = None,
    lowest: float | None = None,
    highest: float | None = None,
    can_be_negative: bool = False,
    log_scale: bool = False,
    treatment_name: str = "Treatment",
    control_name: str = "Control",
    outcome: str = "",
    unit: str = "",
    better: Better | None = None,
) -> Analysis:
    """Estimate where two independent groups' survival curves cross.

    Parameters
    ----------
    treatment, control : Group
    confidence_level : float
        From 0.5 to 0.999, for every interval and claim.
    k : int, optional
        The last term of the series, up to 5,000 and at most n₂ − 2, where n₂ is the size of the
        group with the larger SD. The default is min(n₂ − 2, 500).
    n_resamples, seed : int
        The size (200 to 1,000,000) and the seed of the bootstrap.
    cutoff : float, optional
        A cut-off chosen in advance, at which to compare the groups' shares.
    lowest, highest : float, optional
        The scale's limits. Nothing is claimed beyond them.
    can_be_negative : bool
        Without `lowest`, two positive means make 0 the lowest value, unless this is true.
    log_scale : bool
        The means and SDs are those of natural logs. The cut-off, the limits and every position
        in the result are in the original units.
    treatment_name, control_name, outcome, unit : str
        Words for sentences and reports, up to 100 characters each.
    better : {"higher", "lower"}, optional
        Which values are better. It changes words, never numbers.

    Raises
    ------
    InputError
        If an input is past its limit.
    """
    options = Options(
        confidence_level=confidence_level,
        k=k,
        n_resamples=n_resamples,
        seed=seed,
        cutoff=cutoff,
        lowest=lowest,
        highest=highest,
        can_be_negative=can_be_negative,
        log_scale=log_scale,
    )
    labels = Labels(
        treatment_name=treatment_name,
        control_name=control_name,
        outcome=outcome,
        unit=unit,
        better=better,
    )
    return run(Request(treatment, control, options, labels))


def run(request: Request) -> Analysis:
    treatment, control, options = request.treatment, request.control, request.options
    outcome = partial(to_outcome, options=options)
    study = Summaries.of(treatment, control)
    stretches = confidence_set.find_stretches(study, options.confidence_level)[0]
    pieces = confidence_set.confidence_set(stretches)
    reach = claims.reaches(study, options)[0]
    effects = effect_sizes(treatment, control, options.confidence_level)
    result = Analysis(
        request=request,
        confidence_set=tuple((outcome(low), outcome(high)) for low, high in pieces),
        stretches=tuple(
            Stretch(outcome(stretch.low), outcome(stretch.high), stretch.higher)
            for stretch in claims.claimable(stretches, reach)
        ),
        reach=replace(reach, low=outcome(reach.low), high=outcome(reach.high)),
        identical_p=float(identical_p(study)[0]),
        at_cutoff=_at_cutoff(request, reach),
        effect_sizes=effects,
        cautions=tuple(cautions.about_the_inputs(request, effects)),
    )
    plug_in = lemma.crossing(treatment, control)
    if plug_in is None:
        return result

    k = series.allowed_k(lemma.by_spread(treatment, control)[1].n, options.k)
    estimate = float(series.estimates_by_k(treatment, control, k)[-1])
    drawn = bootstrap(treatment, control, options)
    further = cautions.about_the_estimate(request, effects, k, estimate not in reach)
    return replace(
        result,
        estimate=outcome(estimate),
        plug_in=outcome(plug_in),
        k=k,
        bootstrap=replace(
            drawn, low=outcome(drawn.low), median=outcome(drawn.median), high=outcome(drawn.high)
        ),
        share_above_crossing=lemma.share_above_crossing(treatment, control),
        reliable=confidence_set.is_bounded(pieces) and confidence_set.contains(pieces, estimate),
        cautions=(*result.cautions, *further),
    )


def _at_cutoff(request: Request, reach: claims.Reach) -> AtCutoff | None:
    options = request.options
    if options.cutoff is None:
        return None
    cutoff = to_working(options.cutoff, options)
    evidence = float(evidence_at(Summaries.of(request.treatment, request.control), cutoff)[0])
    p_value = max(0.0, 2 * min(evidence, 1 - evidence))
    higher: Arm = "treatment" if evidence > 0.5 else "control"
    return AtCutoff(
        cutoff=options.cutoff,
        treatment_share=float(lemma.share_above(request.treatment, cutoff)),
        control_share=float(lemma.share_above(request.control, cutoff)),
        evidence=evidence,
        p_value=p_value,
        higher=higher if p_value < 1 - options.confidence_level and cutoff in reach else None,
    )
