"""The Learn page's lessons. Each picture is worked out live, by the calculator's own core."""

from stochdom_core.present.lessons import coverage, lemma, pairings, plug_in, shares

LESSONS = (
    shares.FROM_DENSITIES,
    shares.SAME_MEAN,
    lemma.LESSON,
    plug_in.LESSON,
    coverage.LESSON,
    pairings.LESSON,
)
