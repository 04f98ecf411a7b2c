"""The Learn page's lessons. Each picture is worked out live, by the calculator's own core."""

from stochdom_core.present.lessons import (
    coverage,
    lemma,
    pairings,
    plug_in,
    responders,
    same_d,
    shares,
    skew,
)

# In the order of teaching. Links name a lesson by its key, which must never change.
LESSONS = {
    "1": shares.FROM_DENSITIES,
    "2": shares.SAME_MEAN,
    "3": lemma.LESSON,
    "7": same_d.LESSON,
    "6": pairings.LESSON,
    "9": responders.LESSON,
    "5": coverage.LESSON,
    "8": skew.LESSON,
    "4": plug_in.LESSON,
}
