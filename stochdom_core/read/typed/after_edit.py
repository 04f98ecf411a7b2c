"""What else must change when the user edits the calculator's entries.

`loaded` is the entries as they came from a link, a file or an example, less any that the user has
since made their own.
"""

from stochdom_core.groups import ARMS
from stochdom_core.read.typed.analysis_form import Entries, swapped
from stochdom_core.read.typed.examples import NUMBERS, example_of
from stochdom_core.read.typed.group_fields import spread_out

_NAMES = ("name_t", "name_c", "outcome", "unit")
_WORDS = (*_NAMES, "better", "lowest", "highest", "negative")


def _words_of_example(loaded: Entries) -> dict[str, str]:
    """Of the example that was loaded, if one was, with the groups in their present order."""
    if example := example_of(loaded):
        entries = example.entries
    elif example := example_of({**loaded, **swapped(loaded)}):
        entries = {**example.entries, **swapped(example.entries)}
    else:
        return {}
    return {key: entries[key] for key in _WORDS if entries[key]}


def borrowed(loaded: Entries) -> list[str]:
    """The entries that describe an example's data, and that the user did not choose."""
    return [key for key, text in _words_of_example(loaded).items() if loaded[key] == text]


def following_from(edited: Entries, loaded: Entries) -> dict[str, str]:
    changes: dict[str, str] = {}
    for arm in ARMS:
        changes |= spread_out(edited, arm)
        numbers = (f"{name}_{arm[0]}" for name in ("mean", "sd", "n"))
        if any(edited[key] != loaded[key] for key in numbers):
            changes[f"misfit_{arm[0]}"] = ""  # it described other data
    if any(edited[key] != loaded[key] for key in NUMBERS):
        changes |= {key: "" for key in borrowed(loaded) if edited[key] == loaded[key]}
        if edited["observed"]:
            changes["observed"] = ""
            if edited["shape"] == "distribution_free":
                changes["shape"] = "unknown"
    return {key: text for key, text in changes.items() if edited[key] != text}


def words_to_restore(edited: Entries, loaded: Entries) -> dict[str, str]:
    """For someone who only varies an example. Once they name anything, the data are their own."""
    if any(edited[key] for key in _NAMES):
        return {}
    return {key: text for key, text in _words_of_example(loaded).items() if not edited[key]}
