"""`stochdom batch`: a table of studies in, a CSV row for each out."""

import argparse
from pathlib import Path

from stochdom_core.cli import arguments, output
from stochdom_core.estimate.batch import analyze_studies
from stochdom_core.present.charts import fonts
from stochdom_core.present.exports import downloads
from stochdom_core.present.exports.spreadsheets import to_csv_text
from stochdom_core.present.words import studies
from stochdom_core.read.files.cell_grid import STUDY_LIMIT
from stochdom_core.read.tables.column_choices import corrected
from stochdom_core.read.tables.column_matching import guess_layout, holds_studies
from stochdom_core.read.tables.column_roles import ROLE_NAMES, TABLE_SPREADS
from stochdom_core.read.tables.opening import read_path, read_table
from stochdom_core.read.tables.studies import Studies, read_studies
from stochdom_core.read.typed import analysis_form

_FORMATS = ("csv", "xlsx", "pdf", "docx", "html")
_FOR_ONE_STUDY = ("cutoff", "log", "spread", "ci_level")


def add_to(add_command: arguments.AddCommand) -> None:
    parser = add_command("batch", help="analyse a table of studies", description=__doc__)
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--output", type=Path, metavar="FILE", help=f"write {', '.join(_FORMATS)}")
    parser.add_argument(
        "--outcome-scale", action="store_true", help="draw a report in outcome units, not SDs"
    )
    columns = parser.add_argument_group("columns, each by name, letter or number")
    for role, name in ROLE_NAMES.items():
        flag = "--better-column" if role == "better" else f"--{role.replace('_', '-')}"
        columns.add_argument(flag, dest=f"column_{role}", metavar="COLUMN", help=f"the {name}")
    columns.add_argument("--spread", dest="kind", choices=TABLE_SPREADS, help="what spreads are")
    columns.add_argument("--control-arm", metavar="LABEL", help="with one row an arm, the control")
    columns.add_argument("--swap", action="store_true", help="swap treatment and control")
    arguments.add_entries(parser, (k for k in arguments.ENTRY_KEYS if k not in _FOR_ONE_STUDY))
    arguments.add_file_choices(parser)
    parser.set_defaults(run=_run)


def _read(given: argparse.Namespace) -> Studies:
    choices = arguments.file_choices(given)
    table = read_table(read_path(given.file), STUDY_LIMIT, choices, holds_studies)
    named = {role: getattr(given, f"column_{role}") for role in ROLE_NAMES}
    layout = corrected(
        table,
        guess_layout(table),
        {role: table.find(name) for role, name in named.items() if name},
        spread=given.kind,
        control_arm=given.control_arm,
        swap=given.swap,
    )
    return read_studies(table, layout)


def _run(given: argparse.Namespace) -> None:
    extension = given.output and output.checked_extension(given.output, _FORMATS, given.file)
    typed = {**analysis_form.BLANK, **arguments.given_entries(given)}
    problems: analysis_form.Problems = {}
    options, labels = (
        analysis_form.read_options(typed, problems),
        analysis_form.read_labels(typed, problems),
    )
    arguments.refuse_first(problems)
    found = _read(given)
    output.say(found.notes)
    with output.progress_bar("study") as progress:
        batch = analyze_studies(found.studies, options, labels, progress)
    output.say(studies.summary(batch))
    if not extension:
        print(to_csv_text(studies.to_records(batch)), end="")
        return
    files = downloads.for_studies(batch, found.notes, not given.outcome_scale)
    output.write(given.output, next(each for each in files if each.extension == extension).build())
    if extension not in ("csv", "xlsx"):
        output.say([fonts.undrawable_warning(studies.user_text(batch))])
