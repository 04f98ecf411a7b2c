"""One analysis for other programs, with every digit: as JSON, and as a row of a table."""

import json
import math
from dataclasses import asdict
from typing import Any

from stochdom_core.estimate.result import Analysis
from stochdom_core.groups import ARMS, has_spread
from stochdom_core.present.words.analysis import sentences
from stochdom_core.present.words.analysis.methods import methods_paragraph
from stochdom_core.read.typed.saved_analysis import FORMAT, FORMAT_VERSION
from stochdom_core.version import __version__

Value = str | float | None
Record = dict[str, Value]

INPUT_COLUMNS = ("mean_t", "sd_t", "n_t", "mean_c", "sd_c", "n_c")
RESULT_COLUMNS = (
    *("estimate", "bootstrap_low", "bootstrap_median", "bootstrap_high", "reliable"),
    *("extrapolated", "plug_in", "k", "confidence_set", "verdict", "better", "treatment_higher"),
    *("control_higher", "reach_low", "reach_high", "identical_p", "mean_difference", "welch_p"),
    *("hedges_g", "glass_delta", "sd_ratio", "probability_of_superiority", "cautions", "answer"),
    *("basis", "q1_t", "median_t", "q3_t", "q1_c", "median_c", "q3_c", "standing"),
)


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def json_text(document: object) -> str:
    text = json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False, default=asdict)
    return text + "\n"


def to_json(result: Analysis) -> str:
    document: dict[str, Any] = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "software_version": __version__,
        "inputs": asdict(result.request),
        "answer": sentences.results_text(result),
        "verdict": result.verdict,
        "basis": result.basis,
        "standing": result.standing,
        "estimate": result.estimate,
        "plug_in": result.plug_in,
        "k": result.k,
        "bootstrap": result.bootstrap,
        "confidence_set": [list(map(_finite, piece)) for piece in result.confidence_set],
        "reliable": result.reliable,
        "extrapolated": result.extrapolated,
        "stretches": result.stretches,
        "unchecked_stretches": result.unchecked_stretches,
        "free_stretches": result.free_stretches,
        "reach": result.reach,
        "higher_below": result.higher_below,
        "higher_above": result.higher_above,
        "share_above_crossing": result.share_above_crossing,
        "identical_p": result.identical_p,
        "at_cutoff": result.at_cutoff,
        "effect_sizes": result.effect_sizes,
        "cautions": result.cautions,
        "methods": methods_paragraph(result),
    }
    return json_text(document)


def _intervals(pieces: list[tuple[float, float]]) -> str:
    """Such as “(…, -3.87] [3.84, …)”."""
    return " ".join(
        (f"[{low!r}, " if math.isfinite(low) else "(…, ")
        + (f"{high!r}]" if math.isfinite(high) else "…)")
        for low, high in pieces
    )


def to_record(result: Analysis) -> Record:
    """The values of `INPUT_COLUMNS` and `RESULT_COLUMNS`."""
    request, bootstrap = result.request, result.bootstrap
    values: dict[str, Any] = (asdict(result.effect_sizes) if result.effect_sizes else {}) | {
        "estimate": result.estimate,
        "plug_in": result.plug_in,
        "k": result.k,
        "confidence_set": _intervals(list(result.confidence_set)),
        "verdict": result.verdict,
        "basis": result.basis,
        "standing": result.standing,
        "better": request.labels.better,
        "reach_low": result.reach.low,
        "reach_high": result.reach.high,
        "identical_p": result.identical_p,
        "cautions": " ".join(caution.code for caution in result.cautions),
        # Without the symbol, which alone would give a CSV file its byte order mark.
        "answer": sentences.results_text(result, with_bound=False).replace("Âₖ = ", ""),
    }
    if bootstrap:
        values |= {f"bootstrap_{name}": value for name, value in asdict(bootstrap).items()}
        values["reliable"] = "yes" if result.reliable else "no"
        values["extrapolated"] = "yes" if result.extrapolated else "no"
    for arm in ARMS:
        group = request.group(arm)
        given = asdict(group.quartiles) if group.quartiles else {}
        given |= {"mean": group.mean, "sd": group.sd if has_spread(group) else 0, "n": group.n}
        values |= {f"{name}_{arm[0]}": value for name, value in given.items()}
        own = [(each.low, each.high) for each in result.stretches if each.higher == arm]
        values[f"{arm}_higher"] = _intervals(own)
    return {name: values.get(name) for name in (*INPUT_COLUMNS, *RESULT_COLUMNS)}


def to_full_record(result: Analysis) -> Record:
    """A single analysis's row, which also says how it was made."""
    record: Record = asdict(result.request.labels) | to_record(result)
    options = asdict(result.request.options)
    record |= {name: value for name, value in options.items() if name not in ("k", "step")}
    if result.at_cutoff:
        found = asdict(result.at_cutoff)
        found["gap_low"], found["gap_high"] = found.pop("gap_interval") or (None, None)
        ratio_ends = found.pop("risk_ratio_interval") or (None, None)
        found |= {name: found.pop(name) for name in ("risk_ratio", "counted", "withheld")}
        found["risk_ratio_low"], found["risk_ratio_high"] = ratio_ends
        record |= {f"cutoff_{name}": value for name, value in found.items() if name != "cutoff"}
    record["title"] = record.pop("title")  # so that the inputs keep their columns
    return record | {"software_version": __version__, "step": options["step"]}
