"""`stochdom analyze`: two groups, from summaries, raw values or a saved analysis."""

import argparse
from dataclasses import replace
from pathlib import Path

from stochdom_core.cli import arguments, output, tables
from stochdom_core.estimate.analysis import Analysis, run
from stochdom_core.estimate.raw_values import run_values
from stochdom_core.groups import ARMS, InputError
from stochdom_core.present.charts.drawing import fonts
from stochdom_core.present.exports import downloads, records
from stochdom_core.present.exports.paths import checked_extension
from stochdom_core.present.reports.analysis import analysis_report
from stochdom_core.present.reports.plain import to_text
from stochdom_core.present.words.analysis.basis import VERSION_1
from stochdom_core.read.tables.opening import read_path
from stochdom_core.read.typed import analysis_form
from stochdom_core.read.typed.saved_analysis import is_version_1, read_saved
from stochdom_core.read.typed.values_form import values_request

_FORMATS = ("pdf", "docx", "html", "svg", "png", "csv", "json")


def add_to(add_command: arguments.AddCommand) -> None:
    parser = add_command("analyze", help="compare two groups", description=__doc__)
    for arm in ARMS:
        parser.add_argument(f"--{arm}", nargs=3, metavar=("MEAN", "SD", "N"))
    parser.add_argument("--from", dest="saved", type=Path, metavar="FILE", help="a saved analysis")
    parser.add_argument("--raw", type=Path, metavar="FILE", help="a table of raw values")
    parser.add_argument("--json", action="store_true", help="print JSON, not text")
    parser.add_argument("--output", type=Path, metavar="FILE", help=f"write {', '.join(_FORMATS)}")
    parser.add_argument("--figure", action="store_true", help="make a .pdf or .csv the figure's")
    arguments.add_entries(parser, arguments.ENTRY_KEYS)
    tables.add_raw_flags(parser)
    parser.set_defaults(run=_run)


def _from_raw(given: argparse.Namespace) -> Analysis:
    raw = tables.read_raw_file(given)
    problems: analysis_form.Problems = {}
    entries = {**analysis_form.BLANK, **arguments.given_entries(given)}
    request = values_request(raw, entries, problems)
    arguments.refuse_first(problems)
    assert request is not None
    return run_values(request)


def _from_summaries(given: argparse.Namespace) -> Analysis:
    changes = arguments.given_entries(given)
    data = read_path(given.saved) if given.saved else None
    saved = None if data is None else read_saved(data)
    if data and is_version_1(data) and not given.shape:
        output.say([f"{VERSION_1} For that, add --shape unknown."])
    if saved:
        typed = analysis_form.to_entries(saved) | changes
    else:
        typed = {**analysis_form.BLANK, **changes}
        for arm in ARMS:
            keys = (f"{name}_{arm[0]}" for name in ("mean", "sd", "n"))
            typed.update(zip(keys, getattr(given, arm), strict=True))
    reading = analysis_form.read_entries(typed)
    arguments.refuse_first(reading.problems)
    assert reading.request is not None
    if saved:
        return run(replace(reading.request, treatment=saved.treatment, control=saved.control))
    return run(reading.request)


def _check_sources(given: argparse.Namespace) -> None:
    sources = [given.treatment or given.control, given.saved, given.raw]
    if sum(map(bool, sources)) != 1 or bool(given.treatment) != bool(given.control):
        raise InputError(
            "Give either --treatment MEAN SD N with --control MEAN SD N, or --raw FILE, or "
            "--from FILE."
        )
    if (given.spread or given.ci_level) and not given.treatment:
        raise InputError("--spread and --ci-level go with --treatment and --control.")
    tables.check_raw_flags(given)


def _run(given: argparse.Namespace) -> None:
    _check_sources(given)
    allowed = ("svg", "pdf", "png", "csv") if given.figure else _FORMATS
    extension = given.output and checked_extension(given.output, allowed, given.raw)
    result = _from_raw(given) if given.raw else _from_summaries(given)
    if given.json:
        print(records.to_json(result), end="")
    else:
        print(to_text(analysis_report(result, with_figure=False)), end="")
    if extension:
        files = [each for each in downloads.for_analysis(result) if each.extension == extension]
        output.write(given.output, files[-1 if given.figure else 0].build())
        if extension not in ("csv", "json"):
            output.say([fonts.undrawable_warning(result.request.labels.text)])
