"""Why the paper does not simply put the sample's values into the formula."""

import numpy as np

from stochdom_core.estimate.fits.group_fit import Floats
from stochdom_core.estimate.paper import series
from stochdom_core.estimate.simulation.draws import draw_studies
from stochdom_core.inputs.design import Design
from stochdom_core.present.charts import axes, model
from stochdom_core.present.charts.model import Axis, Chart, Layer, Line
from stochdom_core.present.lessons.model import Control, ControlValues, Lesson, steps
from stochdom_core.present.words import formats

_STUDIES = 5000


def _range(values: Floats) -> str:
    low, middle, high = (formats.significant(x, 2) for x in np.quantile(values, [0, 0.5, 1]))
    return f"from {low} to {high} (median {middle})"


def _draw(chosen: ControlValues, seed: int) -> Chart:
    n, ratio = int(chosen["size"]), float(chosen["true_ratio"])
    design = Design(n_treatment=n, n_control=n, sd_ratio=ratio, mean_difference=1, mean_control=0)
    truth, k = design.crossing or 0, series.allowed_k(n - 1, int(chosen["k"]))
    studies = draw_studies(design, _STUDIES, np.random.default_rng(seed))
    z = (studies.mean_t - studies.mean_c) / (studies.sd_c - studies.sd_t)
    plug_ins, estimates = studies.mean_t + studies.sd_t * z, series.estimates(studies, k)

    x = Axis("Estimate of the crossing", -1.5 * truth, 3.5 * truth)
    outside = formats.percent(float(np.mean((plug_ins < x.low) | (plug_ins > x.high))))
    plug_in, estimate = model.histogram(plug_ins, x, 100), model.histogram(estimates, x, 100)
    y = axes.percent_axis("Share of studies", 0, 1.08 * max(plug_in[1].max(), estimate[1].max()))
    layers: list[Layer] = [
        model.under(*estimate, "estimate"),
        Line(*estimate, "estimate", width=2, legend=f"Âₖ with k = {k}"),
        Line(*plug_in, "set", dash="dash", width=2, legend=f"Plug-in ({outside} off the chart)"),
        model.upright(truth, y, "grey", "True crossing"),
    ]
    cut = f" With {n} per group, k can be at most {k}." if k < int(chosen["k"]) else ""
    sentence = (
        f"The true crossing is {formats.significant(truth, 2)}. In {_STUDIES:,} simulated studies "
        f"the plug-in runs {_range(plug_ins)}, and Âₖ {_range(estimates)}.{cut}"
    )
    return Chart(x, y, layers, sentence)


LESSON = Lesson(
    "Why not just plug in?",
    "The plug-in estimate puts the sample's means and SDs into the formula. Why does the paper use "
    "Âₖ, a series that stops at the power k, instead?",
    (
        Control("true_ratio", "True SD ratio", steps(0.5, 0.95, 0.05), "0.8"),
        Control("size", "People per group", ("10", "20", "50", "100", "250", "500", "1000"), "50"),
        Control("k", "k", ("0", "1", "2", "3", "5", "10", "20", "48", "100", "500"), "48"),
    ),
    _draw,
    "Lower k to 2: Âₖ steadies, but around the wrong value. Put k back, and raise the SD ratio to "
    "0.95.",
    "Âₖ never gives a wild value. Does that make it accurate?",
    "Not when the SDs are close. The plug-in divides by a difference that can be nearly 0, so it "
    "has no mean at all. Âₖ avoids that by staying near the group means, and pays with bias.",
    is_random=lambda _: True,
)
