"""`stochdom batch`: a table of studies in, a CSV row for each out."""

import argparse
from pathlib import Path

from stochdom_core.cli import arguments, output, tables
from stochdom_core.estimate.batch import analyze_studies
from stochdom_core.present.charts import fonts
from stochdom_core.present.exports.spreadsheets import to_csv_text
from stochdom_core.present.exports.studies import for_studies
from stochdom_core.present.words import studies
from stochdom_core.read.typed import analysis_form

_FORMATS = ("csv", "xlsx", "pdf", "docx", "html")
_FOR_ONE_STUDY = ("cutoff", "log", "spread", "ci_level", "step")


def add_to(add_command: arguments.AddCommand) -> None:
    parser = add_command("batch", help="analyse a table of studies", description=__doc__)
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--output", type=Path, metavar="FILE", help=f"write {', '.join(_FORMATS)}")
    parser.add_argument(
        "--outcome-scale", action="store_true", help="draw a report in outcome units, not SDs"
    )
    tables.add_studies_flags(parser)
    arguments.add_entries(parser, (k for k in arguments.ENTRY_KEYS if k not in _FOR_ONE_STUDY))
    parser.set_defaults(run=_run)


def _run(given: argparse.Namespace) -> None:
    extension = given.output and output.checked_extension(given.output, _FORMATS, given.file)
    typed = {**analysis_form.BLANK, **arguments.given_entries(given)}
    problems: analysis_form.Problems = {}
    options, labels = (
        analysis_form.read_options(typed, problems),
        analysis_form.read_labels(typed, problems),
    )
    arguments.refuse_first(problems)
    found = tables.read_studies_file(given)
    with output.progress_bar("study") as progress:
        batch = analyze_studies(found.studies, options, labels, progress)
    output.say(studies.summary(batch))
    if not extension:
        print(to_csv_text(studies.to_records(batch)), end="")
        return
    files = for_studies(batch, found.notes, not given.outcome_scale)
    output.write(given.output, next(each for each in files if each.extension == extension).build())
    if extension not in ("csv", "xlsx"):
        output.say([fonts.undrawable_warning(studies.user_text(batch))])
