"""The main chart: both survival curves, the crossing above them, and the strip under them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from stochdom_core.estimate.analysis import Analysis
from stochdom_core.estimate.claims.reach import scale_limits
from stochdom_core.estimate.reading import Reading
from stochdom_core.estimate.summaries import Floats
from stochdom_core.estimate.working_scale import to_outcome, to_working
from stochdom_core.groups import ARMS, Arm
from stochdom_core.present.charts import axes, model
from stochdom_core.present.charts.model import Axis, Bars, Chart, Layer, Line, Note, Points
from stochdom_core.present.charts.strip import segments, short_name
from stochdom_core.present.exports.records import Record
from stochdom_core.present.words import formats, sentences
from stochdom_core.present.words.formats import Digits

_STRIP_Y, _STRIP_THICKNESS, _MARK_Y = -0.1, 0.11, 1.06
_CHARACTER = 0.016  # about what one takes of the chart's width
_MOST_STEPS = 400


def marked_positions(result: Analysis) -> list[float]:
    """Âₖ, its interval's ends and the plug-in, on the working scale."""
    drawn = result.bootstrap
    positions = (result.estimate, drawn.low, drawn.high, result.plug_in) if drawn else ()
    return [to_working(x, result.request.options) for x in positions if x is not None]


def outcome_axis(result: Analysis, also: Sequence[float] = ()) -> Axis:
    """Wide enough for the curves and the data's reach, and for `also`."""
    request, options = result.request, result.request.options
    lowest, highest = (to_working(limit, options) for limit in scale_limits(request))
    ends = [g.mean + z * g.sd for g in map(request.group, ARMS) for z in (-2.6, 2.6)]
    ends += [to_working(end, options) for end in (result.reach.low, result.reach.high)]
    low, high = axes.padded([max(min(ends), lowest), min(max(ends), highest), *also], 0.02)
    title = f"Cut-off: {axes.outcome_title(request.labels, options.log_scale)}"
    return Axis(title, low, high, axes.log_ticks(low, high) if options.log_scale else None)


def can_zoom_out(result: Analysis) -> bool:
    x = outcome_axis(result)
    return any(not x.low <= position <= x.high for position in marked_positions(result))


def cutoffs(result: Analysis, x: Axis) -> Floats:
    """Even across the axis, and finer across a curve that is steep on it."""
    grids = [np.linspace(x.low, x.high, 121)]
    for group in map(result.request.group, ARMS):
        if x.high - x.low > 25 * group.sd:
            grids.append(group.mean + group.sd * np.linspace(-4, 4, 41))
    return np.unique(np.clip(np.concatenate(grids), x.low, x.high))


def _names(result: Analysis, x: Axis) -> list[Note]:
    """Each curve's name beside it, at the height where the two are clearest."""
    request, span = result.request, x.high - x.low
    texts = {arm: model.wrapped(short_name(request.labels, arm), 16) for arm in ARMS}
    obstacles = [x.low, x.high, *marked_positions(result)[:1]]

    def placed(height: float) -> tuple[float, list[Note]]:
        z = -float(special.ndtri(height))
        at = {arm: request.group(arm).mean + z * request.group(arm).sd for arm in ARMS}
        left, right = sorted(ARMS, key=lambda arm: at[arm])
        start = at[left] - model.text_width(texts[left]) * _CHARACTER * span
        end = at[right] + model.text_width(texts[right]) * _CHARACTER * span
        clashes = sum(start < each < end for each in obstacles) + 3 * (
            start < x.low or end > x.high
        )
        notes = [
            Note(max(at[left], x.low), height, texts[left], left, "left", "down"),
            Note(min(at[right], x.high), height, texts[right], right, "right", "up"),
        ]
        return min((at[right] - at[left]) / span, 0.05) - clashes, notes

    return max(map(placed, (0.7, 0.3, 0.5, 0.85, 0.17)), key=lambda option: option[0])[1]


def _line_through(at: float, names: list[Note], x: Axis) -> Line:
    """Âₖ's upright line, with a gap where it would run through a curve's name."""
    heights = [0, _MARK_Y]
    for name in names:
        across = (at - name.x) / (x.high - x.low) * (1 if name.side == "right" else -1)
        if 0 < across < (model.text_width(name.text) + 2) * _CHARACTER:
            tall = 0.04 + 0.08 * len(name.text.splitlines())
            start = name.y if name.rise == "up" else name.y - tall
            heights = [0, max(start, 0), np.nan, min(start + tall, _MARK_Y), _MARK_Y]
    return Line([at] * len(heights), heights, "estimate", dash="dot", width=1.5)


def _crossing(result: Analysis, x: Axis, names: list[Note]) -> Iterator[Layer]:
    if result.estimate is None or result.plug_in is None:
        return
    estimate, low, high, plug_in = marked_positions(result)
    digits, doubts = Digits(result.request), sentences.doubts(result)
    at, start, end, meeting = np.clip([estimate, low, high, plug_in], x.low, x.high).tolist()
    if start < end:
        legend = f"{sentences.level_of(result)} bootstrap interval"
        yield model.band(start, end, (0, _MARK_Y), legend)
    if at == estimate:
        yield _line_through(at, names, x)
        symbol: model.Symbol = "diamond-open" if doubts else "diamond"
        yield Points([at], [_MARK_Y], "estimate", symbol=symbol, legend=sentences.ESTIMATE)
    inset = 0.012 * (x.high - x.low)
    away = f"{sentences.ESTIMATE}, off the chart"
    if min(low, estimate) < x.low:
        legend = away if estimate < x.low else ""
        yield Points([x.low + inset], [_MARK_Y], "estimate", symbol="left", legend=legend)
    if max(high, estimate) > x.high:
        legend = away if estimate > x.high else ""
        yield Points([x.high - inset], [_MARK_Y], "estimate", symbol="right", legend=legend)

    marks = doubts or ([] if result.verdict == "crossing" else ["no crossing shown"])
    text = f"Âₖ = {digits(result.estimate)}" + (f" ({marks[0]})" if marks else "")
    room = len(text) * _CHARACTER * (x.high - x.low) * 0.7
    note = Note(at, _MARK_Y + 0.015, text)
    if at - room < x.low:
        note = replace(note, x=max(x.low, at - 3 * inset), side="right")
    elif at + room > x.high:
        note = replace(note, x=min(x.high, at + 3 * inset), side="left")
    yield note

    height = float(Reading.of(result.request.treatment).share_above(meeting))
    if meeting == plug_in:
        yield Points([meeting], [height], "grey", symbol="circle-open", legend=sentences.PLUG_IN)
    else:
        legend = f"{sentences.PLUG_IN}: {digits(result.plug_in)}"
        if plug_in < x.low:
            yield Points([x.low + inset], [min(height, 0.97)], "grey", symbol="left", legend=legend)
        else:
            yield Points([x.high - inset], [height], "grey", symbol="right", legend=legend)


def _observed(ordered: Floats, arm: Arm) -> Line:
    """The raw values' own survival curve, through at most `_MOST_STEPS` of its steps."""
    steps = np.unique(ordered[np.linspace(0, len(ordered) - 1, _MOST_STEPS).round().astype(int)])
    before = 1 - np.searchsorted(ordered, steps, "left") / len(ordered)
    after = 1 - np.searchsorted(ordered, steps, "right") / len(ordered)
    heights = np.column_stack([before, after]).ravel()
    legend = f"Observed values ({arm})"
    dash: model.Dash = "solid" if arm == "treatment" else "dot"
    return Line(np.repeat(steps, 2), heights, arm, dash=dash, width=1.1, legend=legend)


def _readout(result: Analysis, grid: Floats, shares: list[Floats]) -> model.Readout:
    request, digits = result.request, Digits(result.request)
    first, second = (model.wrapped(request.labels.name(arm), 40) for arm in ARMS)
    texts = [
        f"Share above {digits(to_outcome(cutoff, request.options))}\n"
        f"{first}: {treatment:.1%}\n{second}: {control:.1%}"
        for cutoff, treatment, control in np.column_stack([grid, *shares]).tolist()
    ]
    return model.Readout(grid, np.maximum(*shares), texts)


def curves_chart(result: Analysis, zoomed_out: bool = False) -> Chart:
    request, options = result.request, result.request.options
    x = outcome_axis(result, marked_positions(result) if zoomed_out else ())
    grid = cutoffs(result, x)
    shares = [Reading.of(request.group(arm)).share_above(grid) for arm in ARMS]
    layers: list[Layer] = []
    for arm, heights in zip(ARMS, shares, strict=True):
        name, short = request.labels.name(arm), short_name(request.labels, arm)
        legend = "" if name == short else f"{short}: {name}"
        layers.append(Line(grid, heights, arm, dash=model.DASHES[arm], legend=legend))
    layers += map(_observed, result.raw_values or (), ARMS)
    names = _names(result, x)
    layers += [*_crossing(result, x, names), *names, _readout(result, grid, shares)]
    if options.cutoff is not None and x.low <= to_working(options.cutoff, options) <= x.high:
        legend = f"Your cut-off, {formats.exact(options.cutoff)}"
        layers.append(model.upright(to_working(options.cutoff, options), (0, 1), "grey", legend))
    layers += [
        Bars(
            [to_working(part.low, options)],
            [_STRIP_Y],
            part.colour,
            ends=[to_working(part.high, options)],
            thickness=_STRIP_THICKNESS,
            pale=part.colour == "grey",
            legend=part.text,
            inside=True,
        )
        for part in segments(result)
    ]
    better = f"\n({request.labels.better} curve is better)" if request.labels.better else ""
    y = axes.share_axis(
        f"Share above the cut-off{better}", -0.17, 1.19 if result.bootstrap else 1.04
    )
    return Chart(x, y, layers, f"Both groups' survival curves. {sentences.results_text(result)}")


def curves_records(result: Analysis) -> Iterator[Record]:
    """The numbers behind the chart: a row for each point of a curve, mark and part of the strip."""
    request, options = result.request, result.request.options

    def row(element: str, x: float, end: float | None = None, share: float | None = None) -> Record:
        return {"element": element, "cutoff": x, "cutoff_end": end, "share_above": share}

    if result.bootstrap and result.estimate is not None and result.plug_in is not None:
        yield row("estimate", result.estimate)
        yield row("bootstrap interval", result.bootstrap.low, result.bootstrap.high)
        yield row("plug-in", result.plug_in, share=result.share_above_crossing)
    for part in segments(result):
        yield row(f"strip: {part.text}", part.low, part.high)
    grid = cutoffs(result, outcome_axis(result))
    curves = [
        ("fitted", arm, grid, Reading.of(request.group(arm)).share_above(grid)) for arm in ARMS
    ]
    for ordered, arm in zip(result.raw_values or (), ARMS, strict=False):
        steps = _observed(ordered, arm)
        curves.append(("observed", arm, np.asarray(steps.x)[1::2], np.asarray(steps.y)[1::2]))
    for kind, arm, xs, shares in curves:
        for x, share in zip(xs.tolist(), shares.tolist(), strict=True):
            yield row(f"{kind}: {request.labels.name(arm)}", to_outcome(x, options), share=share)
