"""What a column's name means: a quantity word, an arm word, and whatever else it says."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from stochdom_core.groups import Arm


def _table(**meanings: str) -> dict[str, str]:
    return {word: meaning for meaning, words in meanings.items() for word in words.split()}


_QUANTITIES = _table(
    mean="mean means m mn avg ave average mu μ xbar mittelwert mw moyenne moy media",
    sd="sd sds s std stdev stddev stdv sdev sigma σ standardabweichung",
    se="se sem stderr sterr stderror standardfehler",
    variance="var variance v varianz",
    n="n size samplesize sample ss nobs anzahl",
    count="total count number num no participants subjects patients",  # a size if nothing else is
    median="median mdn iqr quartile",
)
_ARMS = _table(
    treatment="t e tr trt trmt treat treated treatment tx exp expt exper experiment experimental "
    "int interv intervention ig eg tg active drug therapy exposed case cases verum behandlung",
    control="c co ctl ctr ctrl cntl cntrl con cont contr control controls cg placebo plac pla plc "
    "pbo comparator comparison comp sham usual tau wl waitlist ref reference untreated unexposed "
    "kontrolle kontrollgruppe controle",
)
_FILLERS = _table(
    filler="i group groups grp gp g gruppe arm of in the for per care value values score scores "
    "outcome analysed analyzed",
    unit="day days week weeks points kg cm mm mg ml dl mmol l mmhg",
)
_PHRASES = {
    r"st(?:andar)?d? dev(?:iation)?s?|s d|ecart type": "sd",
    r"(?:st(?:andar)?d? err(?:or)?s?|s e m|se(?= of))(?: of(?: the)? mean)?": "se",
    r"s e(?= \w)|(?<=\w )s e": "se",
}
BEFORE_WORDS = frozenset({"baseline", "base", "bl", "pre", "pretest", "before", "age"})
_DECOY_WORDS = frozenset({"diff", "difference", "pooled", "effect", "event", "events", "dropout"})


@dataclass(frozen=True, slots=True)
class Meaning:
    quantity: str  # mean, sd, se, variance, n, count, median, or mean+sd and the like
    words: frozenset[str]  # the rest; arm words appear as "treatment" and "control"


def words_of(name: str) -> list[str]:
    """Split at separators, at camelCase and between letters and digits."""
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", name[:200]) if not unicodedata.combining(c)
    )
    letters = re.sub(r"(?i)\(\s*n\s*=[^)]*\)", "", letters)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", letters)
    text = " ".join(re.findall(r"[^\W\d_]+|\d+", spaced.lower()))
    for phrase, word in _PHRASES.items():
        text = re.sub(rf"\b(?:{phrase})\b", word, text)
    return text.split()


def arm_of(label: str) -> Arm | None:
    """The arm that a group's label names, as “Placebo” does."""
    words = words_of(label)
    found = {_ARMS.get(word) for word in words if len(word) > 2 or len(words) == 1}
    if "control" in found or "no" in words[:1]:
        return "control"
    return "treatment" if "treatment" in found else None


def _unglued(word: str) -> Iterator[list[str]]:
    """Ways to read one word as a quantity and an arm: me, tsd, meancontrol, sdi."""
    for cut in range(1, len(word)):
        head, tail = word[:cut], word[cut:]
        for quantity, rest in ((head, tail), (tail, head)):
            if quantity in _QUANTITIES and (rest in _ARMS or rest in ("i", "g", "group", "arm")):
                yield [quantity, rest]


def _meaning(words: list[str]) -> Meaning | None:
    # A lone letter beside a whole quantity word is a unit, as in “Mean (s)”.
    known = [word for word in words if word in _QUANTITIES]
    spelled = [word for word in known if len(word) > 2 or word in ("sd", "se", "n")]
    spelled = [word for word in spelled if _QUANTITIES[word] != "count"]
    both = "m" in known and {"sd", "se", "sem"} & set(known)
    found = {_QUANTITIES[word] for word in (known if both else spelled or known)}
    if len(found) > 1:
        found -= {"count"}
    spreads = found & {"sd", "se", "variance"}
    if "median" in found:
        quantity = "median"
    elif len(found) == 2 and "mean" in found and spreads:
        quantity = f"mean+{spreads.pop()}"
    elif len(found) == 1:
        quantity = found.pop()
    else:
        return None
    rest = frozenset(_ARMS.get(w, w) for w in words if w not in _QUANTITIES and w not in _FILLERS)
    return None if rest & _DECOY_WORDS else Meaning(quantity, rest)


def se_is_an_sd(names: Iterable[str]) -> bool:
    """Beside an `Sc`, `Se` is the experimental arm's SD, as in R's meta."""
    return any(name.strip().lower() == "sc" for name in names)


def meanings_of(name: str, se_is_sd: bool) -> list[Meaning]:
    """Every reading of a name."""
    words = words_of(name)
    if words == ["se"]:
        return [Meaning("sd", frozenset({"treatment"})) if se_is_sd else Meaning("se", frozenset())]
    readings = [words]
    if len(words) == 1 or not any(word in _QUANTITIES for word in words):
        for index, word in enumerate(words):
            if word not in _ARMS and (word not in _FILLERS or len(words) == 1):  # Cm
                readings += [
                    [*words[:index], *pair, *words[index + 1 :]] for pair in _unglued(word)
                ]
    found = dict.fromkeys(map(_meaning, readings))
    return [meaning for meaning in found if meaning]
