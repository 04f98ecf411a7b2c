"""Inputs and independent readers that several test files share."""

import io
import json
from html.parser import HTMLParser
from pathlib import Path

import docx
import numpy as np
import pypdf
from hypothesis import strategies as st
from scipy import special

from stochdom_core import Group, analyze, analyze_values

ROOT = Path(__file__).parents[1]
REFERENCE = json.loads((ROOT / "tests" / "reference_values.json").read_text())
EXAM = (Group(72, 8, 120), Group(70, 13, 120))
SHAPES = {
    "crossing": EXAM,
    "one group": (Group(55, 47, 155), Group(75, 64, 156)),
    "whole reach": (Group(64, 17, 75), Group(119, 29, 71)),
    "two rays": (Group(2, 0.9, 50), Group(1, 1, 50)),
    "cannot tell": (Group(10.2, 3, 12), Group(10, 3.2, 14)),
    "equal SDs": (Group(12, 4.5, 40), Group(9, 4.5, 38)),
    "identical": (Group(12, 4.5, 40), Group(12, 4.5, 40)),
}
AWKWARD_NAMES = (
    *("<b>A&B</b>", "$a^^b$", "_ctl", "#let x", "![i](x)", "=1+1"),
    *("Größe", "Контроль", "对照组", "#000001"),
)

ordinary_groups = st.builds(
    Group,
    st.integers(-500, 500).map(lambda x: x / 10),
    st.integers(5, 400).map(lambda x: x / 10),
    st.integers(2, 400),
)
_sizes = st.floats(-50, 50).map(lambda power: min(max(10.0**power, 1e-50), 1e50))
any_groups = st.builds(
    Group,
    st.one_of(st.just(0), _sizes, _sizes.map(lambda x: -x), st.floats(-100, 100)),
    st.one_of(_sizes, st.floats(0.1, 10), st.sampled_from([1e-50, 1, 1 + 2**-52, 1e50])),
    st.one_of(st.integers(2, 12), st.integers(2, 10**9), st.just(10**9)),
)


def squeezed(text):
    """Without white space, which each format breaks in its own way."""
    return "".join(text.split())


def pdf_pages(data):
    return [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(data)).pages]


def word_text(data):
    document = docx.Document(io.BytesIO(data))
    cells = (cell.text for table in document.tables for row in table.rows for cell in row.cells)
    return "\n".join([*(paragraph.text for paragraph in document.paragraphs), *cells])


def markup_text(data):
    """The text of an HTML or SVG file."""
    parts = []
    parser = HTMLParser()
    parser.handle_data = parts.append
    parser.feed(data.decode())
    return "\n".join(parts)


def skewed_values(n=150):
    """Evenly spread quantiles of two exponential populations, with means 30 and 12."""
    quantiles = -np.log1p(-(np.arange(n) + 0.5) / n)
    return 30 * quantiles, 12 * quantiles


def on_basis(name, **more):
    """One result for each kind of input and of footing."""
    medians = Group.from_quartiles(3, 5, 8, 210), Group.from_quartiles(4, 7, 12, 205)
    bell = special.ndtri((np.arange(80) + 0.5) / 80)
    return {
        "normal": lambda: analyze(*EXAM, shape="normal", **more),
        "both": lambda: analyze(*SHAPES["one group"], **more),
        "skewed": lambda: analyze(*SHAPES["one group"], shape="skewed", **more),
        "ceiling": lambda: analyze(*EXAM, shape="skewed", highest=100, **more),
        "quartiles": lambda: analyze(*medians, **more),
        "normal values": lambda: analyze_values(72 + 6 * bell, 70 + 13 * bell, **more),
        "logs": lambda: analyze_values(
            np.exp(3 + bell), np.exp(2 + bell / 2), log_scale=True, **more
        ),
        "free": lambda: analyze_values(*skewed_values(), **more),
        "two values": lambda: analyze_values([0] * 10 + [1] * 40, [0] * 40 + [1] * 10, **more),
        "no spread": lambda: analyze_values([0] * 30, [0] * 10 + [*range(1, 21)], **more),
    }[name]()


BASES = (
    "normal",
    "both",
    "skewed",
    "ceiling",
    "quartiles",
    "normal values",
    "logs",
    "free",
    "two values",
    "no spread",
)
