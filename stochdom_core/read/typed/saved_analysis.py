"""Open an analysis that was saved as JSON."""

import json
from dataclasses import dataclass, fields
from typing import Any

from stochdom_core.groups import (
    ARMS,
    SPREAD_NAMES,
    Group,
    InputError,
    Quartiles,
    Spread,
    check_number,
    check_outcome,
    check_whole,
)
from stochdom_core.inputs.observed import Count, Observed, Superiority
from stochdom_core.inputs.request import Labels, Options, Request, check_level, check_name
from stochdom_core.inputs.text import one_line

FORMAT = "stochdom-analysis"
FORMAT_VERSION = 3
MAX_SAVED_BYTES = 1_000_000
_LONGEST_ANSWER = 5_000  # characters

_FOREIGN = "This file is not a saved stochdom analysis. Open a JSON file that stochdom saved."


@dataclass(frozen=True)
class EarlierAnswer:
    """What a file of format 2 found. Nothing is computed from it."""

    text: str
    stretches: list[tuple[float, float, str]]


def _damaged(cause: str) -> InputError:
    return InputError(f"This saved analysis is damaged: {cause}")


def _part(document: Any, key: str, kind: type[Any]) -> dict[str, Any]:
    """One object of the file, which must have exactly the fields of its class."""
    part = document.get(key)
    if not isinstance(part, dict):
        raise InputError(f"“{key}” is missing.")
    names = {field.name for field in fields(kind)}
    if missing := names - part.keys():
        raise InputError(f"“{key}” lacks “{min(missing)}”.")
    return {name: part[name] for name in names}


def _group(inputs: dict[str, Any], arm: str) -> Group:
    values = _part(inputs, arm, Group)
    if values["reported"] is not None:
        spread = _part(values, "reported", Spread)
        if spread["kind"] not in list(SPREAD_NAMES):
            raise InputError("the kind of spread is unknown.")
        text = check_name(spread["text"], "The spread", "sd")
        values["reported"] = Spread(spread["kind"], text, check_level(spread["level"]))
    if values["quartiles"] is not None:
        return Group.from_quartiles(**_part(values, "quartiles", Quartiles), n=values["n"])
    return Group(**values)


def _rows(observed: dict[str, Any], key: str, width: int = 3) -> list[list[Any]]:
    rows = observed[key]
    if not isinstance(rows, list) or any(not isinstance(r, list) or len(r) != width for r in rows):
        raise InputError(f"“{key}” is no list of {'triples' if width == 3 else 'pairs'}.")
    return rows


def _superiority(observed: dict[str, Any]) -> Superiority | None:
    if observed["superiority"] is None:
        return None
    chances = _part(observed, "superiority", Superiority).items()
    return Superiority(**{k: check_number(v, "A chance", 0, 1, "observed") for k, v in chances})


def read_observed(inputs: dict[str, Any], n_t: int, n_c: int) -> Observed:
    """What raw values showed, from the object that holds it under “observed”."""
    values = _part(inputs, "observed", Observed)

    def position(value: object) -> float:
        return check_outcome(value, "An observed cut-off", "observed")

    def count(cutoff: object, treatment: object, control: object) -> Count:
        return (
            position(cutoff),
            check_whole(treatment, "A count", 0, n_t, "observed"),
            check_whole(control, "A count", 0, n_c, "observed"),
        )

    bulk = None
    if values["bulk"] is not None:
        [(low, high)] = _rows({"bulk": [values["bulk"]]}, "bulk", 2)
        bulk = (position(low), position(high))
    observed = Observed(
        low=position(values["low"]),
        high=position(values["high"]),
        level=check_level(values["level"]),
        stretches=tuple(
            (position(a), position(b), arm) for a, b, arm in _rows(values, "stretches")
        ),
        examples=tuple(count(*row) for row in _rows(values, "examples")),
        counts=tuple(count(*row) for row in _rows(values, "counts")),
        superiority=_superiority(values),
        outliers=tuple((position(value), arm) for value, arm in _rows(values, "outliers", 2)),
        bulk=bulk,
        ranks_only=values["ranks_only"] is True,
    )
    ends = [observed.low, *(end for each in observed.stretches for end in each[:2]), observed.high]
    named = (each[-1] in ARMS for each in (*observed.stretches, *observed.outliers))
    in_order = bulk is None or observed.low <= bulk[0] < bulk[1] <= observed.high
    if ends != sorted(ends) or not in_order or not all(named):
        raise InputError("the observed stretches are out of order, or name no group.", "observed")
    if len(observed.examples) != len(observed.stretches):
        raise InputError("the observed stretches and their examples do not match.", "observed")
    return observed


def _from_version_1(inputs: dict[str, Any]) -> dict[str, Any]:
    """Version 1 knew only normal curves, and neither quartiles nor titles."""
    added: dict[str, dict[str, Any]] = {
        **{arm: {"quartiles": None} for arm in ARMS},
        "options": {"shape": "normal"},
        "labels": {"title": ""},
    }
    parts = {key: inputs[key] | added[key] for key in added if isinstance(inputs.get(key), dict)}
    return parts | {"observed": None}


def _from_version_2(inputs: dict[str, Any]) -> dict[str, Any]:
    """Version 2 knew no steps beside means, and neither ranks nor outliers."""
    added: dict[str, dict[str, Any]] = {
        "options": {"step": None},
        "observed": {"superiority": None, "outliers": [], "bulk": None, "ranks_only": False},
    }
    return inputs | {k: inputs[k] | added[k] for k in added if isinstance(inputs.get(k), dict)}


def _request(inputs: dict[str, Any]) -> Request:
    treatment, control = _group(inputs, "treatment"), _group(inputs, "control")
    from_summaries = inputs.get("observed", "missing") is None
    return Request(
        treatment,
        control,
        Options(**_part(inputs, "options", Options)),
        Labels(**_part(inputs, "labels", Labels)),
        None if from_summaries else read_observed(inputs, treatment.n, control.n),
    )


def is_version_1(data: bytes) -> bool:
    """For a file that `read_saved` has opened."""
    return bool(json.loads(data)["format_version"] == 1)


def read_earlier_answer(data: bytes) -> EarlierAnswer | None:
    """For a file that `read_saved` has opened. Only format 2 answered by other rules."""
    document = json.loads(data)
    text = document.get("answer")
    if document["format_version"] != 2 or not isinstance(text, str):
        return None
    try:
        found = [
            (float(s["low"]), float(s["high"]), str(s["higher"])) for s in document["stretches"]
        ]
    except (KeyError, TypeError, ValueError, OverflowError):
        found = []  # the inputs are whole, so the file still opens
    return EarlierAnswer(one_line(text[:_LONGEST_ANSWER]), found)


def read_saved(data: bytes) -> Request:
    if len(data) > MAX_SAVED_BYTES:
        raise InputError(f"{_FOREIGN} Those are a few kB; the limit is 1 MB.")
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        if FORMAT.encode() in data.replace(b"\0", b""):
            raise _damaged("it is cut short, or is no longer valid JSON.") from None
        raise InputError(_FOREIGN) from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(_FOREIGN)

    version, inputs = document.get("format_version"), document.get("inputs")
    if type(version) is not int or version < 1:
        raise _damaged("its format version is missing.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"This analysis was saved by a newer version of stochdom (format {version}; this one "
            f"reads up to format {FORMAT_VERSION}). Update stochdom to open it."
        )
    if not isinstance(inputs, dict):
        raise _damaged("“inputs” is missing.")
    for migrate in (_from_version_1, _from_version_2)[version - 1 :]:
        inputs = migrate(inputs)
    try:
        return _request(inputs)
    except InputError as error:
        raise _damaged(str(error)) from None
