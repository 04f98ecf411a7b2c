"""The flags that say how to read a table, and the reading. Its notes go to standard error."""

import argparse

from stochdom_core.cli import output
from stochdom_core.groups import InputError
from stochdom_core.read.files.cell_grid import STUDY_LIMIT, VALUE_LIMIT
from stochdom_core.read.tables.column_choices import corrected
from stochdom_core.read.tables.column_matching import guess_layout, holds_studies
from stochdom_core.read.tables.column_roles import ROLE_NAMES, TABLE_SPREADS
from stochdom_core.read.tables.header_rows import Table
from stochdom_core.read.tables.opening import FileChoices, read_path, read_table
from stochdom_core.read.tables.raw_values import RawChoices, RawValues, guess_raw, read_raw
from stochdom_core.read.tables.studies import Studies, read_studies

_RAW_FLAGS = {
    "--value-column": "the column of outcomes",
    "--group-column": "the column that says each row's group",
    "--treatment-group": "the treatment's label in that column",
    "--control-group": "the control's label in that column",
    "--treatment-column": "with one column a group, the treatment's",
    "--control-column": "with one column a group, the control's",
}


def _add_file_choices(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the file")
    group.add_argument("--sheet", metavar="NAME", help="the sheet to read")
    group.add_argument("--encoding", metavar="NAME", help="such as cp1250")
    group.add_argument("--header-row", type=int, metavar="N", help="its number, or 0 for none")
    group.add_argument("--decimal", choices=(".", ","), metavar=".|,", help="the decimal mark")


def _file_choices(given: argparse.Namespace) -> FileChoices:
    return FileChoices(given.sheet, given.encoding, given.header_row, given.decimal)


def add_studies_flags(parser: argparse.ArgumentParser) -> None:
    columns = parser.add_argument_group("columns, each by name, letter or number")
    for role, name in ROLE_NAMES.items():
        flag = "--better-column" if role == "better" else f"--{role.replace('_', '-')}"
        columns.add_argument(flag, dest=f"column_{role}", metavar="COLUMN", help=f"the {name}")
    columns.add_argument("--spread", dest="kind", choices=TABLE_SPREADS, help="what spreads are")
    columns.add_argument("--control-arm", metavar="LABEL", help="with one row an arm, the control")
    columns.add_argument("--swap", action="store_true", help="swap treatment and control")
    _add_file_choices(parser)


def read_studies_file(given: argparse.Namespace) -> Studies:
    """The studies in `given.file`."""
    choices = _file_choices(given)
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
    found = read_studies(table, layout)
    output.say([*found.notes, *found.warnings])
    return found


def add_raw_flags(parser: argparse.ArgumentParser) -> None:
    raw = parser.add_argument_group("raw values")
    for flag, about in _RAW_FLAGS.items():
        raw.add_argument(flag, metavar="NAME", help=about)
    _add_file_choices(parser)


def check_raw_flags(given: argparse.Namespace) -> None:
    for flag in _RAW_FLAGS:
        if getattr(given, flag[2:].replace("-", "_")) and not given.raw:
            raise InputError(f"{flag} goes with --raw FILE.")


def _raw_choices(table: Table, given: argparse.Namespace) -> RawChoices:
    if given.treatment_column or given.control_column:
        if not (given.treatment_column and given.control_column):
            raise InputError("Give both --treatment-column and --control-column.")
        treatment, control = table.find(given.treatment_column), table.find(given.control_column)
        return RawChoices(treatment=treatment, control=control)
    guess = guess_raw(table)
    if not any(
        (given.group_column, given.value_column, given.treatment_group, given.control_group)
    ):
        return guess
    return RawChoices(
        table.find(given.group_column) if given.group_column else guess.group_column,
        table.find(given.value_column) if given.value_column else guess.value_column,
        given.treatment_group,
        given.control_group,
    )


def read_raw_file(given: argparse.Namespace) -> RawValues:
    """The values in `given.raw`."""
    table = read_table(read_path(given.raw), VALUE_LIMIT, _file_choices(given))
    raw = read_raw(table, _raw_choices(table, given))
    output.say([*raw.notes, *raw.warnings])
    return raw
