"""The Learn page's lessons. Each picture is worked out live, by the calculator's own core."""

from stochdom_core.present.lessons import coverage, lemma, pairings, plug_in, same_d, shares, skew

# Links name a lesson by its place here, so a new one goes last.
LESSONS = (
    shares.FROM_DENSITIES,
    shares.SAME_MEAN,
    lemma.LESSON,
    plug_in.LESSON,
    coverage.LESSON,
    pairings.LESSON,
    same_d.LESSON,
    skew.LESSON,
)
