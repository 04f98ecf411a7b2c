"""Which of two groups is the control, going by their names."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from stochdom_core.read.tables.cell_values import without_code
from stochdom_core.read.tables.vocabulary import Term, any_means, says_only, terms_of

CONTROL = 2  # the least leaning that names a control beyond doubt


@dataclass(frozen=True, slots=True)
class Order:
    """`guess` is the ground for an order that the names leave in doubt."""

    first_is_treatment: bool
    guess: str = ""


def leaning(terms: Collection[Term]) -> int:
    """From −2 for “drug” to 4 for “placebo”. “Sham drug” is 3, “sham yoga” 2 and “c” 1."""
    terms = [each for each in terms if not each.means("filler")]
    if any_means(terms, "control") or (any_means(terms, "without") and len(terms) > 1):
        rest = [each for each in terms if not each.means("control", "without")]
        return 4 if not rest else 3 if all(each.means("treatment") for each in rest) else CONTROL
    if any_means(terms, "treatment"):
        return -2
    return any_means(terms, "control?") - any_means(terms, "treatment?")


def label_leaning(label: str, header: str = "") -> int:
    """Of a cell that names a group. “Yes” is the group that its header names."""
    label = without_code(label)
    terms = [each for each in terms_of(label) if not each.means("filler")]
    if len(terms) == 1 and (terms[0].means("yes", "no") or label in ("0", "1")):
        named = leaning(terms_of(header))
        sign = 1 if terms[0].means("no") or label == "0" else -1
        if says_only(header, "control", "treatment") and not says_only(header, "arm"):
            return 2 * sign * (1 if named < 0 else -1)
        return sign * (2 if named < 0 and label != "1" else 1 if label != "1" else 0)
    lean = leaning(terms)
    if abs(lean) == 1 and len(terms) > 1:  # the C of “Vitamin C”
        return 0
    return min(lean, 1) if "+" in label else lean  # “Yoga + usual care”


def ordered(first: int, second: int, numbers: Iterable[str] = ()) -> Order:
    """From two leanings, or else from the numbers that the groups go by."""
    low, high = sorted((first, second))
    if low != high:
        sure = high - low >= 2 and high > 0
        return Order(first < second, "" if sure else "going by their names")
    match list(numbers):
        case ["1", "0" | "2"] | ["0" | "2", "1"] as pair:
            return Order(pair[0] == "1", "going by their numbers")
    return Order(True, "going only by their order")


def label_order(first: str, second: str, header: str = "") -> Order:
    own, other = set(terms_of(first)), set(terms_of(second))
    numbers = [
        each.text for terms in (own - other, other - own) for each in terms if each.text.isdigit()
    ]
    return ordered(label_leaning(first, header), label_leaning(second, header), numbers)


def guessed_order(treatment: str, control: str, order: Order) -> str:
    return f"{treatment} is taken as the treatment and {control} as the control, {order.guess}."
