"""What makes a pooling reproducible: the methods paragraph, its references and the Python call."""

from dataclasses import asdict

from stochdom_core.estimate.pooling.meta_analysis import Model
from stochdom_core.estimate.pooling.result import Pooled
from stochdom_core.estimate.review import trial_of
from stochdom_core.present.words import formats, references
from stochdom_core.present.words.analysis.methods import QUARTILES
from stochdom_core.present.words.analysis.python_call import group_call, packed
from stochdom_core.present.words.choices import conditions
from stochdom_core.present.words.pooling import answer
from stochdom_core.present.words.pooling import references as works
from stochdom_core.present.words.references import Reference
from stochdom_core.request import Labels, Options
from stochdom_core.study import Study
from stochdom_core.version import __version__

MODEL_NAMES: dict[Model, str] = {"random": "Random effects", "common": "Common effect"}
MOST_ROWS_WRITTEN = 200
_OPTIONS = ("confidence_level", "shape", "lowest", "highest", "can_be_negative")


def _predicts(pooled: Pooled) -> bool:
    return pooled.found.fits.prediction_margin is not None


def _effects(pooled: Pooled) -> str:
    measure = "the gap in the outcome's units, which at the median is the mean difference"
    if pooled.plan.measure == "smd":
        measure = "the gap in pooled SDs, which at the median is Hedges' (1981) g"
    return (
        "We compared the groups at each whole percentile from the 5th to the 95th, reading each "
        f"group as a normal curve. Each study gave {measure}, and its log SD ratio (Nakagawa and "
        "others, 2015). That gap is 0 where the study's survival curves cross (Kulinskaya and "
        "Hoaglin, arXiv:2512.08823). Pooling by percentile is this software's own, and not part "
        "of that paper."
    )


def _model(pools: tuple[Pooled, ...]) -> str:
    level, i2 = answer.level_of(pools[0]), "I² is Higgins and Thompson's (2002)"
    if pools[0].plan.model == "common":
        return (
            f"Studies were pooled by inverse variance under a common effect, with {level} Wald "
            f"intervals, so the results speak of these studies only. {i2}."
        )
    predicted = ", and prediction intervals follow Higgins and others (2009), on K − 1 df"
    return (
        "Studies were pooled by inverse variance with random effects, estimating τ² by restricted "
        f"maximum likelihood (Viechtbauer, 2005). Each {level} interval is the wider of the Wald "
        f"and the Knapp and Hartung (2003) interval. {i2}{predicted * any(map(_predicts, pools))}."
    )


def _claims(pooled: Pooled) -> str:
    chance = 1 - pooled.plan.options.confidence_level
    usual, strict = (formats.exact(round(each, 10)) for each in (chance, chance / 5))
    return (
        f"A group was called higher at a percentile where p < {usual}, provided that the median "
        f"had p < {usual} or the SD ratio p < {strict}."
    )


def _limits(options: Options) -> str:
    ends = (("lowest", options.lowest), ("highest", options.highest))
    given = [f"the {end} value {formats.exact(at)}" for end, at in ends if at is not None]
    assumed = options.lowest is None and not options.can_be_negative
    return " and ".join(["0 the lowest value where both means were positive"] * assumed + given)


def methods_paragraph(*pools: Pooled) -> str:
    """For one pooling, or for several that differ only in their rows."""
    first = pools[0]
    chosen = len(pools) == 1 and first.review.kept
    parts = (
        (chosen and f"We kept the rows where {conditions(first.review)}."),
        _effects(first),
        any(each.quartile_rows for each in pools) and QUARTILES,
        any(each.row_count > each.count for each in pools)
        and "A study's several rows were averaged, with the variance of perfectly correlated "
        "rows, so that it counted once.",
        any(each.turned for each in pools)
        and "Where directions differed, rows in which lower is better were turned first.",
        _model(pools),
        _claims(first),
        any(each.basis == "normal_and_skewed" for each in pools)
        and "To allow for skew, a statement also had to hold in a second pooling of gamma curves, "
        "taken as normal on the cube-root scale (Wilson and Hilferty, 1931), with "
        f"{_limits(first.plan.options)}.",
        any(each.hangs_on is not None for each in pools) and "Each study was left out in turn.",
        f"Calculations used stochdom {__version__}.",
    )
    return " ".join(part for part in parts if isinstance(part, str))


def references_for(*pools: Pooled) -> list[Reference]:
    plan = pools[0].plan
    used = (
        (references.KULINSKAYA_HOAGLIN, True),
        (references.HEDGES, plan.measure == "smd"),
        (works.SD_RATIO, True),
        (references.WAN, any(each.quartile_rows for each in pools)),
        (works.REML, plan.model == "random"),
        (works.KNAPP_HARTUNG, plan.model == "random"),
        (works.HETEROGENEITY, True),
        (works.PREDICTION, any(map(_predicts, pools))),
        (references.WILSON_HILFERTY, any(each.basis == "normal_and_skewed" for each in pools)),
    )
    return [reference for reference, applies in used if applies]


def settings(pooled: Pooled) -> dict[str, object]:
    """The keywords of `pool`, as they were given."""
    plan = pooled.plan
    options = {name: getattr(plan.options, name) for name in _OPTIONS}
    return {"measure": plan.measure, "model": plan.model, **options, **asdict(plan.labels)}


def _entry(row: Study) -> str:
    groups = (group_call(group) for group in (row.treatment, row.control) if group)
    direction = [repr(row.better)] if row.better else []
    return f"    ({', '.join([repr(trial_of(row)), *groups, *direction])}),"


def python_call(pooled: Pooled) -> str:
    defaults = asdict(Options()) | asdict(Labels()) | {"confidence_level": None, "shape": None}
    given = {name: value for name, value in settings(pooled).items() if value != defaults.get(name)}
    if pooled.row_count <= MOST_ROWS_WRITTEN:
        rows = (_entry(row) for trial in pooled.trials for row in trial)
        lines = ["from stochdom_core import Group, pool", "studies = [", *rows, "]"]
    else:
        lines = [
            "from stochdom_core import pool",
            "# Your table. If you chose or swapped its columns, give those as a DataFrame.",
            f"# pooled.at(50).estimate should be {pooled.at(50).estimate:.6g}.",
            "studies = 'review.csv'",
        ]
        given |= {"where": dict(pooled.review.kept)} if pooled.review.kept else {}
    arguments = packed(["studies", *(f"{name}={value!r}" for name, value in given.items())])
    return "\n".join([*lines, "pooled = pool(", *(f"    {line}," for line in arguments), ")"])
