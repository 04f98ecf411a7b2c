"""The result of one analysis: the object that the app, the command line and the reports show."""

from dataclasses import dataclass, field
from typing import Literal

from stochdom_core.estimate.claims.cautions import Caution
from stochdom_core.estimate.claims.claiming import Verdict, attainable, verdict
from stochdom_core.estimate.claims.confidence_set import Interval, Stretch
from stochdom_core.estimate.claims.reach import Reach
from stochdom_core.estimate.effect_sizes import EffectSizes
from stochdom_core.estimate.fits.basis import Basis, basis_fits
from stochdom_core.estimate.fits.group_fit import Floats
from stochdom_core.estimate.paper.bootstrap import Bootstrap
from stochdom_core.estimate.shares.gaps import AtCutoff
from stochdom_core.groups import Arm, other_arm
from stochdom_core.inputs.request import Request

Standing = Literal["supported", "not_confirmed", "too_uncertain", "outside_range"]


@dataclass(frozen=True, slots=True, kw_only=True, repr=False)
class Analysis:
    """The result of `analyze`. Every position is in the outcome's own units.

    Attributes
    ----------
    estimate, k, bootstrap
        Kulinskaya and Hoaglin's Â_k, its k and its bootstrap. None when the SDs are equal, or too
        little is known of them.
    plug_in, share_above_crossing
        Where the normal curves cross (skewed ones, under that shape), and both groups' share above
        it. None without an estimate.
    confidence_set
        Sorted (low, high) pairs; ends may be infinite.
    stretches
        Where one group is shown to have the larger share above the cut-off, within `reach`.
    basis
        What the stretches rest on: "normal", "normal_and_skewed", "skewed" or "distribution_free".
    unchecked_stretches
        What normal curves alone would show (skewed ones, under that shape): `stretches` before
        the checks for other shapes, or in place of the distribution-free ones.
    free_stretches
        For raw values, the distribution-free stretches, whatever the basis; otherwise None.
    reliable
        Whether the confidence set is bounded and contains `estimate`; never for distribution-free
        claims.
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
    reach: Reach
    identical_p: float
    at_cutoff: AtCutoff | None
    effect_sizes: EffectSizes | None  # None when a group's raw values are all the same
    cautions: tuple[Caution, ...]
    basis: Basis = "normal"
    unchecked_stretches: tuple[Stretch, ...] = ()
    free_stretches: tuple[Stretch, ...] | None = None
    table_warnings: tuple[str, ...] = ()  # doubts about how the raw values' table was read
    # Sorted raw values on the working scale, for drawing. No link or saved analysis holds them.
    raw_values: tuple[Floats, Floats] | None = field(default=None, repr=False, compare=False)

    @property
    def verdict(self) -> Verdict:
        """Whether both groups have a stretch, one has, or neither.

        With a step, a stretch counts only if it holds a cut-off that the outcome can take.
        """
        return verdict(attainable(self.stretches, self.request))

    @property
    def standing(self) -> Standing | None:
        """How far the data bear the estimate out; None without one."""
        if self.estimate is None:
            return None
        if self.verdict == "crossing":
            return "supported"
        if verdict(self.unchecked_stretches) == "crossing":
            return "not_confirmed"
        return "outside_range" if self.extrapolated else "too_uncertain"

    @property
    def extrapolated(self) -> bool:
        """Whether the estimate lies outside the data's reach."""
        return self.estimate is not None and self.estimate not in self.reach

    @property
    def higher_above(self) -> Arm | None:
        """The group whose fitted curve is higher above the crossing: that with the larger SD."""
        if self.plug_in is None:
            return None
        fit = basis_fits(self.request).main
        return "treatment" if fit.treatment.scale > fit.control.scale else "control"

    @property
    def higher_below(self) -> Arm | None:
        """The group whose fitted curve is higher below the crossing."""
        return self.higher_above and other_arm(self.higher_above)

    def __repr__(self) -> str:
        stretches = ", ".join(f"{s.higher} {s.low:.4g} to {s.high:.4g}" for s in self.stretches)
        estimate = None if self.estimate is None else f"{self.estimate:.4g}"
        doubt = "" if self.reliable or self.estimate is None else " (not reliable)"
        return (
            f"Analysis(verdict={self.verdict!r}, higher=[{stretches}], "
            f"estimate={estimate}{doubt}, basis={self.basis!r})"
        )
