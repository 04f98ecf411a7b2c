"""A lesson's chart as HTML and SVG, light enough to be replaced at every move of the mouse.

Positions are shares of the plot's width and height, so the same markup fits any screen.
"""

from html import escape

import numpy as np

from stochdom_core.estimate.fits.group_fit import Floats
from stochdom_core.estimate.shares.round_cutoffs import round_numbers
from stochdom_core.present.charts import model
from stochdom_core.present.charts.model import Area, Axis, Chart, Layer, Line, Note, Points
from stochdom_core.present.words import formats

_GRID = 4000  # steps across the plot, so that a path is short whole numbers
_DASHES = {"solid": "none", "dash": "9 6", "dot": "2 4", "dashdot": "9 4 2 4"}


def _across(values: model.Numbers, axis: Axis) -> Floats:
    return np.divide(np.subtract(values, axis.low), axis.high - axis.low, dtype=float)


def _place(x: float, y: float, chart: Chart) -> str:
    return f"left:{_across([x], chart.x)[0]:.2%};bottom:{_across([y], chart.y)[0]:.2%}"


def _outline(layer: Line | Area, chart: Chart) -> str:
    points = _GRID * np.column_stack([_across(layer.x, chart.x), 1 - _across(layer.y, chart.y)])
    strokes = []
    for run in np.split(points.round(), np.flatnonzero(np.isnan(points).any(axis=1))):
        kept = run[~np.isnan(run).any(axis=1)].astype(int)
        if len(kept) > 1:
            moves = " ".join(map(str, np.diff(kept, axis=0).ravel().tolist()))
            strokes.append(f"M{kept[0, 0]} {kept[0, 1]}l{moves}")
    return "".join(strokes).replace(" -", "-")


def _path(layer: Line | Area, outline: str) -> str:
    colour = model.COLOURS[layer.colour]
    if isinstance(layer, Area):
        return f'<path d="{outline}" fill="{colour}" fill-opacity=".22"/>'
    stroke = f'stroke-width="{layer.width}" stroke-dasharray="{_DASHES[layer.dash]}"'
    return f'<path d="{outline}" stroke="{colour}" {stroke}/>'


def _point(layer: Points, place: str = "") -> str:
    look = f"width:{layer.size}px;background:{model.COLOURS[layer.colour]}"
    return f'<i class="point {layer.symbol}" style="{look};{place}"></i>'


def _note(note: Note, chart: Chart) -> str:
    ink = f";--ink:{model.COLOURS[note.colour]}" if note.colour else ""
    style = _place(note.x, note.y, chart) + ink
    return f'<span class="note {note.side} {note.rise}" style="{style}">{escape(note.text)}</span>'


def _legend_entry(layer: Line | Area | Points) -> str:
    if isinstance(layer, Points):
        sample = _point(layer)
    else:
        outline = "M0 6h26" if isinstance(layer, Line) else "M0 0h26v12H0"
        sample = f'<svg width="26" height="12">{_path(layer, outline)}</svg>'
    return f"<span>{sample}{escape(layer.legend)}</span>"


def _ticks(axis: Axis) -> list[tuple[float, str]]:
    ticks = axis.ticks
    if ticks is None:
        values = round_numbers(axis.low, axis.high, most=8)
        ticks = [(value, formats.exact(round(value, 9))) for value in values]
    return [(float(_across([value], axis)[0]), escape(text)) for value, text in ticks]


def _axes(chart: Chart) -> str:
    x_ticks = "".join(f'<span style="left:{at:.2%}">{text}</span>' for at, text in _ticks(chart.x))
    y_ticks = "".join(f'<span style="bottom:{at:.2%}">{t}</span>' for at, t in _ticks(chart.y))
    widest = max((len(text) for _, text in _ticks(chart.y)), default=0)
    return (
        f'<div class="y-title">{escape(chart.y.title)}</div>'
        f'<div class="y-ticks" style="width:{widest and max(widest, 4) + 1}ch">{y_ticks}</div>'
        f'<div class="x-ticks">{x_ticks}</div><div class="x-title">{escape(chart.x.title)}</div>'
    )


def _grid_lines(y: Axis) -> str:
    lines = "".join(f"M0 {round(_GRID * (1 - at))}h{_GRID}" for at, _ in _ticks(y) if y.grid)
    return f'<path class="grid" d="{lines}"/>'


def _on_top(layer: Layer, chart: Chart) -> str:
    """Points and notes, which must not stretch with the plot."""
    if isinstance(layer, Points):
        places = (_place(x, y, chart) for x, y in zip(layer.x, layer.y, strict=True))
        return "".join(_point(layer, place) for place in places)
    if isinstance(layer, Note):
        return _note(layer, chart)
    raise TypeError(f"A lesson cannot show {type(layer).__name__}.")


def to_markup(chart: Chart) -> list[str]:
    """Pieces to be joined, about one a layer."""
    paths = [layer for layer in chart.layers if isinstance(layer, Line | Area)]
    others = [layer for layer in chart.layers if not isinstance(layer, Line | Area)]
    listed = {
        layer.legend: layer
        for layer in chart.layers
        if isinstance(layer, Line | Area | Points) and layer.legend
    }
    return [
        f'{_axes(chart)}<div class="legend">',
        *map(_legend_entry, listed.values()),
        f'</div><div class="plot" data-low="{chart.x.low}" data-span="{chart.x.span}">',
        f'<svg viewBox="0 0 {_GRID} {_GRID}" preserveAspectRatio="none">',
        _grid_lines(chart.y),
        *(_path(layer, _outline(layer, chart)) for layer in paths),
        "</svg>",
        *(_on_top(layer, chart) for layer in others),
        "</div>",
    ]
