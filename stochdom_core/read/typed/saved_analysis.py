"""Open an analysis that was saved as JSON."""

import json
from dataclasses import fields
from typing import Any

from stochdom_core.groups import SPREAD_NAMES, Group, InputError, Spread
from stochdom_core.request import Labels, Options, Request, check_level, check_name

FORMAT = "stochdom-analysis"
FORMAT_VERSION = 1
MAX_SAVED_BYTES = 1_000_000

_FOREIGN = "This file is not a saved stochdom analysis. Open a JSON file that stochdom saved."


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
    return Group(**values)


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
    try:
        return Request(
            _group(inputs, "treatment"),
            _group(inputs, "control"),
            Options(**_part(inputs, "options", Options)),
            Labels(**_part(inputs, "labels", Labels)),
        )
    except InputError as error:
        raise _damaged(str(error)) from None
