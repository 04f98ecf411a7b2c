"""What else must change when the user edits the calculator's entries."""

from stochdom_core.groups import ARMS
from stochdom_core.read.typed.analysis_form import Entries, read_entries, swapped
from stochdom_core.read.typed.examples import EXAMPLES
from stochdom_core.read.typed.group_fields import spread_out

LIMITS = ("lowest", "highest", "negative")


def following_from(edited: Entries, loaded: Entries) -> dict[str, str]:
    """Further changes, given the entries as they were last loaded from a link, file or example."""
    changes: dict[str, str] = {}
    for arm in ARMS:
        changes |= spread_out(edited, arm)
        numbers = (f"{name}_{arm[0]}" for name in ("mean", "sd", "n"))
        if any(edited[key] != loaded[key] for key in numbers):
            changes[f"misfit_{arm[0]}"] = ""  # it described other data
    examples = [example.entries for example in EXAMPLES]
    is_example = loaded in examples or {**loaded, **swapped(loaded)} in examples
    if is_example and _outgrown(edited, loaded):
        changes |= {key: "" for key in LIMITS if edited[key] == loaded[key]}
    return {key: text for key, text in changes.items() if edited[key] != text}


def _outgrown(edited: Entries, example: Entries) -> bool:
    """An example's scale limits are out of sight, so they must not cut the user's own study."""
    if not any(example[key] and edited[key] == example[key] for key in LIMITS):
        return False
    if all(edited[key] != example[key] for key in ("mean_t", "mean_c")):
        return True
    with_its_limits = {**edited, **{key: example[key] for key in LIMITS}}
    return bool(read_entries(with_its_limits).problems.keys() & set(LIMITS))
