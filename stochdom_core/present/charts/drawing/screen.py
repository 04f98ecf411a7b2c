"""Draw a chart for the screen, with Plotly."""

import base64
import html
import math
from typing import Any

import numpy as np
from plotly.graph_objects import Figure

from stochdom_core.estimate.reading import Floats
from stochdom_core.present.charts import model
from stochdom_core.present.charts.model import Area, Axis, Bars, Chart, Line, Note, Points, Readout
from stochdom_core.present.words.widths import text_width, wrapped

Spec = dict[str, Any]

_PAGE_INK = "#000037"  # Streamlit swaps it for the light or the dark theme's text colour
_FONT_SIZE = 13
_CHARACTER = 0.0085  # about what one takes of a wide chart
_X_ANCHORS = {"left": ("right", -6), "center": ("center", 0), "right": ("left", 6)}
_Y_ANCHORS = {"up": "bottom", "level": "middle", "down": "top"}


def _text(text: str) -> str:
    # Plotly reads HTML, and Streamlit swaps #000001 and the like for its theme's colours.
    return html.escape(text, quote=False).replace("#0000", "&#35;0000").replace("\n", "<br>")


def _numbers(values: model.Numbers) -> list[float] | Floats:
    """Plotly sends an array as bytes, which is quicker than text unless it is very short."""
    numbers = np.asarray(values, float)
    return numbers if len(numbers) > 10 else numbers.tolist()


def _tint(colour: model.Colour, opacity: float) -> str:
    red, green, blue = bytes.fromhex(model.COLOURS[colour][1:])
    return f"rgba({red},{green},{blue},{opacity})"


def _bars(layer: Bars) -> Spec:
    lengths = np.subtract(layer.ends, layer.x)
    spec: Spec = {
        "type": "bar",
        "orientation": "h",
        "base": _numbers(layer.x),
        "x": _numbers(lengths),
        "width": layer.thickness,
        "marker": {"color": _tint(layer.colour, 0.3 if layer.pale else 1), "line": {"width": 0}},
    }
    if layer.inside:
        spec |= {
            "text": [_text(layer.legend)],
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textangle": 0,
            "textfont": {"size": _FONT_SIZE, "color": _PAGE_INK if layer.pale else "white"},
        }
    return spec


def _trace(layer: Line | Area | Points | Bars) -> Spec:
    colour = model.COLOURS[layer.colour]
    spec: Spec = {
        "type": "scatter",
        "mode": "lines",
        "x": _numbers(layer.x),
        "y": _numbers(layer.y),
        "name": _text(wrapped(layer.legend, 36)),
        "showlegend": bool(layer.legend),
        "hoverinfo": "skip",
    }
    if isinstance(layer, Points | Bars) and layer.hover:
        spec |= {"hovertext": list(map(_text, layer.hover)), "hoverinfo": "text"}
    if isinstance(layer, Line):
        return spec | {"line": {"color": colour, "width": layer.width, "dash": layer.dash}}
    if isinstance(layer, Area):
        return spec | {"fill": "toself", "fillcolor": _tint(layer.colour, 0.2), "mode": "none"}
    if isinstance(layer, Bars):
        del spec["mode"]
        return spec | _bars(layer)
    symbol = f"triangle-{layer.symbol}" if layer.symbol in ("left", "right") else layer.symbol
    edge = {"width": 2} if "open" in symbol else {"width": 1, "color": "white"}
    marker = {"color": colour, "size": layer.size, "symbol": symbol, "line": edge}
    return spec | {"mode": "markers", "marker": marker, "cliponaxis": False}


def _readout(layer: Readout) -> Spec:
    return {
        "type": "scatter",
        "mode": "markers",  # unseen, but a click can choose one
        "x": _numbers(layer.x),
        "y": _numbers(layer.y),
        "marker": {"color": "rgba(0,0,0,0)", "size": 1},
        "hovertext": list(map(_text, layer.texts)),
        "hoverinfo": "text",
        "showlegend": False,
    }


def _annotation(note: Note) -> Spec:
    anchor, shift = _X_ANCHORS[note.side]
    colour = {"color": model.COLOURS[note.colour], "weight": 600} if note.colour else {}
    return {
        "x": note.x,
        "y": note.y,
        "text": _text(note.text),
        "showarrow": False,
        "xanchor": anchor,
        "xshift": shift,
        "align": anchor,
        "yanchor": _Y_ANCHORS[note.rise],
        "font": {"size": _FONT_SIZE + 1, **colour},
    }


def _title(axis: Axis) -> str:
    return wrapped(axis.title, 48)


def _axis(axis: Axis, ink: Spec) -> Spec:
    spec: Spec = {
        "title": {"text": _text(_title(axis)), "standoff": 8, "font": ink},
        "range": [axis.low, axis.high],
        "type": "linear",
        "fixedrange": True,
        "showgrid": axis.grid,
        "zeroline": False,
        "automargin": True,
        "exponentformat": "none" if 1e-4 < max(abs(axis.low), abs(axis.high)) < 1e9 else "e",
        "tickfont": ink,
    }
    if axis.ticks is not None:
        spec["tickmode"] = "array"
        spec["tickvals"] = [position for position, _ in axis.ticks]
        spec["ticktext"] = [_text(text) for _, text in axis.ticks]
    return spec


def _margins(chart: Chart, legend_entries: int) -> Spec:
    """What a wide screen needs. Plotly widens a margin that is too small, but draws twice to."""
    line = 1.35 * _FONT_SIZE
    x_lines, y_lines = (len(_title(axis).splitlines()) for axis in (chart.x, chart.y))
    tick_width = max((text_width(text) for _, text in chart.y.ticks or ()), default=3)
    return {
        "l": 22 + line * y_lines + 0.6 * _FONT_SIZE * min(tick_width, 4),
        "r": 10,
        "t": 22 + 1.55 * _FONT_SIZE * math.ceil(legend_entries / 4) if legend_entries else 10,
        "b": 28 + line * (1 + x_lines),
    }


def _labelled_directly(chart: Chart) -> set[str]:
    """The legends that fit inside one of their bars."""
    return {
        bar.legend
        for bar in chart.layers
        if isinstance(bar, Bars) and bar.inside
        if bar.ends[0] - bar.x[0] > _CHARACTER * text_width(bar.legend) * chart.x.span
    }


def _spec(chart: Chart, height: int) -> Spec:
    traces: list[Spec] = []
    listed: set[str] = set()
    direct = _labelled_directly(chart)
    for layer in chart.layers:
        if isinstance(layer, Readout):
            traces.append(_readout(layer))
        elif not isinstance(layer, Note) and len(layer.x):  # Plotly lists no empty trace
            trace = _trace(layer)
            trace["showlegend"] &= layer.legend not in listed | direct
            if trace["showlegend"]:
                listed.add(layer.legend)
            traces.append(trace)
    has_readout = any(isinstance(layer, Readout) for layer in chart.layers)
    ink = {"size": _FONT_SIZE}
    legend = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"}
    layout = {
        "template": {},
        "height": round(190 + 20 * chart.rows) if chart.rows else height,
        "margin": _margins(chart, len(listed)),
        "xaxis": _axis(chart.x, ink) | {"ticks": "outside", "showline": True},
        "yaxis": _axis(chart.y, ink),
        "annotations": [_annotation(n) for n in chart.layers if isinstance(n, Note)],
        "legend": legend | {"font": ink, "itemclick": False, "itemdoubleclick": False},
        "showlegend": bool(listed),
        "barmode": "overlay",
        "uniformtext": {"mode": "hide", "minsize": _FONT_SIZE - 3},
        "hovermode": "x" if has_readout else "closest",
        "dragmode": False,
    }
    return {"data": traces, "layout": layout}


def to_plotly(chart: Chart, height: int = 400) -> Any:
    # Validation takes longer than a whole analysis. The tests run it instead.
    return Figure(_spec(chart, height), _validate=False)


def _packed(value: object) -> object:
    if not isinstance(value, np.ndarray):
        return value
    return {"dtype": "f8", "bdata": base64.b64encode(value.astype("<f8").tobytes()).decode()}


class SendOnly(Figure):  # type: ignore[misc]
    """A figure that can only be sent. Building a real one, and taking it apart, copies it twice."""

    def __init__(self, chart: Chart, height: int) -> None:
        self._sent = _spec(chart, height)

    def to_dict(self) -> Spec:
        traces = [{key: _packed(part) for key, part in each.items()} for each in self._sent["data"]]
        return self._sent | {"data": traces}
