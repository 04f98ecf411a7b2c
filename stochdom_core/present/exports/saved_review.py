"""A review as a JSON file that can be opened again."""

import json
from dataclasses import asdict
from typing import Any

from stochdom_core.estimate.review.rows import Review
from stochdom_core.groups import Group
from stochdom_core.inputs.pooling_plan import PoolingPlan, Selection
from stochdom_core.inputs.study import Study
from stochdom_core.present.exports.downloads import Download
from stochdom_core.read.typed.saved_review import FORMAT, FORMAT_VERSION, SAVED_OPTIONS
from stochdom_core.version import __version__


def _group(group: Group | None) -> dict[str, Any] | None:
    if group is None:
        return None
    if group.quartiles:
        return asdict(group.quartiles) | {"n": group.n}
    return {"mean": group.mean, "sd": group.sd, "n": group.n, "sd_step": group.sd_step}


def _row(row: Study, headers: list[str]) -> dict[str, Any]:
    plain = ("row", "name", "trial", "year", "better", "problem", "guesses")
    return {key: getattr(row, key) for key in plain} | {
        "treatment": _group(row.treatment),
        "control": _group(row.control),
        "cells": [row.columns.get(header, "") for header in headers],
    }


def _to_json(whole: Review, selection: Selection, plan: PoolingPlan) -> bytes:
    about_table = ("file_name", "reading", "group_names", "notes", "warnings", "table_guesses")
    options = {name: getattr(plan.options, name) for name in SAVED_OPTIONS}
    document = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "software_version": __version__,
        "choices": asdict(selection) | asdict(plan) | {"options": options},
        "table": {key: getattr(whole, key) for key in about_table},
        "columns": whole.own_columns,
        "rows": [_row(row, whole.own_columns) for row in whole.rows],
    }
    return json.dumps(document, ensure_ascii=False, allow_nan=False).encode() + b"\n"


def saved_review(whole: Review, selection: Selection, plan: PoolingPlan) -> Download:
    """With the rows that the filters leave out too, so that those can be changed."""
    return Download("review", "json", lambda: _to_json(whole, selection, plan))
