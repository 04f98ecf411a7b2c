"""`stochdom pool`: a review's studies pooled at each percentile from 5 to 95."""

import argparse

from stochdom_core.cli import arguments, output, reviews
from stochdom_core.estimate.pooling.result import MEASURES, MODELS, Apart, Plan, Pooled
from stochdom_core.estimate.pooling.run import pool_apart, pool_review
from stochdom_core.groups import InputError
from stochdom_core.present.exports import pooling, studies
from stochdom_core.present.exports.paths import checked_extension
from stochdom_core.present.reports.plain import to_text
from stochdom_core.present.reports.pooling import short_report
from stochdom_core.present.words.pooling import notes

_FORMATS = ("pdf", "docx", "html", "csv", "xlsx", "json", "svg", "png")
_FIGURES = ("svg", "png")
_ENTRIES = (
    *("name_t", "name_c", "outcome", "unit", "better", "title"),
    *("level", "shape", "lowest", "highest", "negative"),
)


def add_to(add_command: arguments.AddCommand) -> None:
    parser = add_command("pool", help="pool a review at each percentile", description=__doc__)
    reviews.add_flags(parser, _FORMATS, _ENTRIES)
    parser.add_argument(
        "--measure", choices=MEASURES, default="smd", help="in SDs (default), or raw differences"
    )
    parser.add_argument(
        "--model",
        choices=MODELS,
        default="random",
        help="random effects (default), or a common one",
    )
    parser.add_argument("--by", metavar="COLUMN", help="pool each value of this column apart")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.set_defaults(run=_run)


def _pooled(given: argparse.Namespace) -> Pooled | Apart:
    plan = Plan(given.measure, given.model, *reviews.settings(given))
    review = reviews.read(given)
    try:
        if given.by is None:
            return pool_review(review, plan)
        with output.progress_bar("group") as progress:
            return pool_apart(review, given.by, plan, progress)
    except InputError as error:
        raise InputError(f"{error} Use --better.") if error.field == "better" else error from None


def _run(given: argparse.Namespace) -> None:
    extension = given.output and checked_extension(given.output, _FORMATS, given.file)
    if extension in _FIGURES and given.by:
        raise InputError("A picture holds one pooling. Choose it with --where in place of --by.")
    result = _pooled(given)
    if given.json:
        print(pooling.to_json(result), end="")
    elif not extension:
        print(to_text(short_report(result)), end="")
    if given.json or extension:
        output.say(notes.warnings(result))
    if isinstance(result, Pooled) and notes.mixed_columns(result):
        output.say(["To part the rows, use --where COLUMN=VALUE or --by COLUMN."])
    if extension:
        reviews.write(given.output, extension, studies.for_pool(result), notes.user_text(result))
