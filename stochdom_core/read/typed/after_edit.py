"""What else must change when the user edits the calculator's entries.

`loaded` is the entries as they came from a link, a file or an example, less any that the user has
since made their own.
"""

import math

from stochdom_core.groups import ARMS
from stochdom_core.read.typed import numbers, spreads
from stochdom_core.read.typed.analysis_form import Entries, swapped
from stochdom_core.read.typed.examples import NUMBERS, SIX_NUMBERS, Example, example_of
from stochdom_core.read.typed.group_fields import spread_out
from stochdom_core.read.typed.outcome_kinds import SCALE

_WORDS = ("name_t", "name_c", "outcome", "unit", "better", *SCALE)
_MOST_VARIED = 2  # of an example's six numbers


def _loaded_example(loaded: Entries) -> tuple[Example | None, Entries]:
    """With its entries in the groups' present order."""
    if example := example_of(loaded):
        return example, example.entries
    if example := example_of({**loaded, **swapped(loaded)}):
        return example, {**example.entries, **swapped(example.entries)}
    return None, {}


def _borrowed(loaded: Entries) -> list[str]:
    """The entries that describe an example's data, and that the user did not choose."""
    example, entries = _loaded_example(loaded)
    return [key for key in _WORDS if example and entries[key] and loaded[key] == entries[key]]


def no_longer_borrowed(edited: Entries, loaded: Entries) -> list[str]:
    """To change one limit is to adopt the whole scale."""
    changed = {key for key in _WORDS if edited[key] != loaded[key]}
    if changed.intersection(SCALE):
        changed.update(SCALE)
    return [key for key in _borrowed(loaded) if key in changed]


def _breaks_the_limits(edited: Entries, loaded: Entries) -> bool:
    limits = [numbers.to_decimal(loaded[key]) for key in ("lowest", "highest")]
    lowest = -math.inf if limits[0] is None else float(limits[0])
    highest = math.inf if limits[1] is None else float(limits[1])
    values = [edited["mean_t"], edited["mean_c"]]
    for spread in (edited["sd_t"], edited["sd_c"]):
        values += spreads.two_ends(spread) or ()
        if edited["spread"] == "sd" and (numbers.to_decimal(spread) or 0) > (highest - lowest) / 2:
            return True
    found = (value for value in map(numbers.to_decimal, values) if value is not None)
    return any(not lowest <= value <= highest for value in found)


def _is_other_data(edited: Entries, loaded: Entries) -> bool:
    varied = {key for key in NUMBERS if edited[key] != loaded[key]}
    if len(varied) > _MOST_VARIED or varied.difference(SIX_NUMBERS):
        return True
    return bool(varied) and _breaks_the_limits(edited, loaded)


def following_from(edited: Entries, loaded: Entries) -> dict[str, str]:
    changes: dict[str, str] = {}
    for arm in ARMS:
        changes |= spread_out(edited, arm)
        group = (f"{name}_{arm[0]}" for name in ("mean", "sd", "n"))
        if any(edited[key] != loaded[key] for key in group):
            changes[f"misfit_{arm[0]}"] = ""  # it described other data
    if _loaded_example(loaded)[0] and _is_other_data({**edited, **changes}, loaded):
        kept = no_longer_borrowed(edited, loaded)
        changes |= {key: "" for key in _borrowed(loaded) if key not in kept}
        same_numbers = all(edited[key] == loaded[key] for key in SIX_NUMBERS)
        if same_numbers and edited["spread"] != loaded["spread"]:
            changes |= dict.fromkeys(SIX_NUMBERS, "")  # its SDs are no standard errors
    if edited["observed"] and any(edited[key] != loaded[key] for key in NUMBERS):
        changes["observed"] = ""
        if edited["shape"] == "distribution_free":
            changes["shape"] = "unknown"
    return {key: text for key, text in changes.items() if edited[key] != text}


def for_another_spread(edited: Entries, loaded: Entries, aside: Entries) -> tuple[Entries, Entries]:
    """The changes, and what is then set aside. SDs make way for quartiles, and come back later."""

    def fits(entries: Entries) -> bool:
        wants_ends = edited["spread"] in ("ci", "quartiles")
        typed = [entries[key] for key in ("sd_t", "sd_c") if entries.get(key)]
        return any(bool(spreads.two_ends(text)) == wants_ends for text in typed)

    is_example = _loaded_example(loaded)[0] and all(edited[k] == loaded[k] for k in SIX_NUMBERS)
    if is_example or fits(edited) or not (edited["sd_t"] or edited["sd_c"] or fits(aside)):
        return {}, aside
    typed = {key: edited[key] for key in ("mean_t", "mean_c", "sd_t", "sd_c")}
    emptied = ("sd_t", "sd_c") if edited["spread"] == "ci" else typed
    return aside if fits(aside) else dict.fromkeys(emptied, ""), typed


def source_of(edited: Entries, loaded: Entries) -> str:
    """Where the numbers come from, if they are an example's or vary one."""
    if example := _loaded_example(edited)[0]:
        return example.source
    if (example := _loaded_example(loaded)[0]) and _borrowed(loaded):
        return f"A varied example. Its names and limits are those of “{example.title}”."
    return ""
