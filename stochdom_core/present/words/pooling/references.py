"""The works that a pooling's parts come from."""

from stochdom_core.present.words.references import Reference

REML = Reference(
    "viechtbauer2005",
    ("Viechtbauer, W.",),
    "Bias and efficiency of meta-analytic variance estimators in the random-effects model",
    "Journal of Educational and Behavioral Statistics",
    *(2005, "30", "261-293", "10.3102/10769986030003261"),
)
KNAPP_HARTUNG = Reference(
    "knapp2003",
    ("Knapp, G.", "Hartung, J."),
    "Improved tests for a random effects meta-regression with a single covariate",
    "Statistics in Medicine",
    *(2003, "22", "2693-2710", "10.1002/sim.1482"),
)
HETEROGENEITY = Reference(
    "higgins2002",
    ("Higgins, J. P. T.", "Thompson, S. G."),
    "Quantifying heterogeneity in a meta-analysis",
    "Statistics in Medicine",
    *(2002, "21", "1539-1558", "10.1002/sim.1186"),
)
PREDICTION = Reference(
    "higgins2009",
    ("Higgins, J. P. T.", "Thompson, S. G.", "Spiegelhalter, D. J."),
    "A re-evaluation of random-effects meta-analysis",
    "Journal of the Royal Statistical Society, Series A",
    *(2009, "172", "137-159", "10.1111/j.1467-985X.2008.00552.x"),
)
SD_RATIO = Reference(
    "nakagawa2015",
    (
        *("Nakagawa, S.", "Poulin, R.", "Mengersen, K.", "Reinhold, K.", "Engqvist, L."),
        *("Lagisz, M.", "Senior, A. M."),
    ),
    "Meta-analysis of variation: ecological and evolutionary applications and beyond",
    "Methods in Ecology and Evolution",
    *(2015, "6", "143-152", "10.1111/2041-210X.12309"),
)
