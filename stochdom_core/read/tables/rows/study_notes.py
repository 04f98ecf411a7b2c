"""Words for how a table of studies was read, and for each guess that could change the answer."""

from collections.abc import Iterator, Mapping, Sequence

from stochdom_core.groups import SPREAD_NAMES
from stochdom_core.read.tables.cells.missing_codes import doubt_about
from stochdom_core.read.tables.columns.names import stated_kinds
from stochdom_core.read.tables.columns.roles import ROLE_NAMES, SUFFIXES, Layout
from stochdom_core.read.tables.questions import DECIMAL_MARKS, Doubt, Option, in_rows
from stochdom_core.read.tables.table import Table
from stochdom_core.study import Study

_SPREAD_OPTIONS = {
    "sd": Option("The spreads are SDs", {"spread": "sd"}),
    "se": Option("The spreads are standard errors", {"spread": "se"}),
    "ci": Option("The spreads are 95% confidence intervals", {"spread": "ci"}),
    "quartiles": Option("The spreads are quartiles", {"spread": "quartiles"}),
}


def shown_role(role: str, swapped: bool) -> str:
    """The role that a column has after a swap. It is its own inverse."""
    if swapped and role[-2:] in SUFFIXES:
        return role[:-1] + ("c" if role.endswith("t") else "t")
    return role


def role_name(table: Table, layout: Layout, role: str) -> str:
    """A spread goes by its kind, where it has one for all rows."""
    name = ROLE_NAMES[shown_role(role, layout.swapped)]
    if role.startswith("sd") and not any(each.startswith("kind") for each in layout.columns):
        stated = {layout.spread} if layout.spread else stated_kinds(table, layout.columns[role])
        kinds = [words for kind, words in SPREAD_NAMES.items() if kind in stated]
        name = name.replace("spread", kinds[0]) if len(kinds) == 1 else name
    return name[0].upper() + name[1:]


def about_columns(table: Table, layout: Layout) -> Iterator[str]:
    for shown in ROLE_NAMES:
        role = shown_role(shown, layout.swapped)
        if role in layout.columns:
            name = role_name(table, layout, role)
            converted = name.lower().endswith(("error", "variance", "interval"))
            name += " (converted to an SD)" * converted
            yield f"{name}: {table.title(layout.columns[role])}."


def about_rows(table: Table, remarks: Mapping[str | float, Sequence[int]]) -> Iterator[Doubt]:
    """`remarks` has the numbers of the rows for each remark, and for each suspected code."""
    codes = {
        code: f"in {in_rows(rows)}" for code, rows in remarks.items() if isinstance(code, float)
    }
    yield from doubt_about(codes, table.codes)
    spread = _SPREAD_OPTIONS
    for remark, text, options in (
        (
            "taken as sd",
            "The table does not say what its spreads are. They are taken as SDs.",
            [spread["sd"], spread["se"]],
        ),
        (
            "taken as quartiles",
            "Cells with two ends are taken as a median and its quartiles, in {}. Check that the "
            "paper gives no range or confidence interval there.",
            [],
        ),
        (
            "row's kind",
            "The column on the kind of spread overrules the spreads' headers in {}.",
            [Option("The spreads have been made SDs already", {"spread": "sd"})],
        ),
        (
            "rounded",
            "A size that is not whole, as of a control group shared between comparisons, is "
            "rounded down in {}.",
            [],
        ),
        ("asks decimal", "Left out until the decimal mark is known: {}.", DECIMAL_MARKS),
        ("asks spread", "Left out until the kind of spread is known: {}.", list(spread.values())),
    ):
        if remark in remarks:
            yield Doubt(text.format(in_rows(remarks[remark])), options)


def about_totals(studies: Sequence[Study]) -> Iterator[Doubt]:
    """Under any name, a last row may give itself away by its sizes."""
    usable = [(each, each.treatment, each.control) for each in studies]
    sizes = [(each, t.n, c.n) for each, t, c in usable if t and c]
    if len(sizes) > 2:
        last, *own = sizes.pop()
        if own == [sum(each[1] for each in sizes), sum(each[2] for each in sizes)]:
            yield Doubt(
                f"The sizes in row {last.row} are the sums of those above it. It is used as a "
                "study: if it is a total, delete it."
            )
