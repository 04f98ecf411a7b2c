"""Tables at the limits of what the app takes, each with something by which its owner knows it."""

import io
from dataclasses import dataclass

import numpy as np
import pandas as pd

from stochdom_core.groups import MAX_STUDIES, MAX_VALUES
from stochdom_core.read.files.cell_grid import MAX_FILE_BYTES


@dataclass(frozen=True)
class Upload:
    name: str
    data: bytes
    page: str
    owner: str  # words that the answer must hold


def _values(owner: str) -> pd.DataFrame:
    rng, size = np.random.default_rng(0), MAX_VALUES // 2
    return pd.DataFrame({owner: rng.normal(72, 8, size), "Placebo": rng.normal(70, 13, size)})


def _long(owner: str) -> pd.DataFrame:
    return _values(owner).melt(var_name="group", value_name="score")


def _long_csv(owner: str) -> bytes:
    return _long(owner).round(12).to_csv(index=False).encode()


def _wide_csv(owner: str) -> bytes:
    """Filled up with short cells, which take the most memory for their bytes."""
    table = _values(owner).round(3)
    lines = table.to_csv(index=False, lineterminator="\n").splitlines()
    spare = (MAX_FILE_BYTES - sum(map(len, lines))) // len(lines) // 3 - 1
    header = lines[0] + "".join(f",note {column}" for column in range(spare))
    return "\n".join([header, *(line + ",no" * spare for line in lines[1:])]).encode()


def _workbook(owner: str) -> bytes:
    file = io.BytesIO()
    _values(owner).to_excel(file, index=False, engine="xlsxwriter")
    return file.getvalue()


def _stata(owner: str) -> bytes:
    file = io.BytesIO()
    _long(owner).replace("Placebo", "Placebo (matched)").to_stata(file, write_index=False)
    return file.getvalue()


def studies(count: int, seed: int = 0) -> Upload:
    rng, columns = np.random.default_rng(seed), {}
    for arm, mean, sd in (("t", 72, 8), ("c", 70, 13)):
        columns[f"mean_{arm}"] = rng.normal(mean, 2, count).round(1)
        columns[f"sd_{arm}"] = rng.normal(sd, 1, count).round(1)
        columns[f"n_{arm}"] = rng.integers(20, 200, count).astype(float)
    table = pd.DataFrame(columns, [f"Trial {row}" for row in range(count)])
    data = table.to_csv(index_label="study", float_format="%g").encode()
    return Upload("studies.csv", data, "studies", f"{count:,} studies")


def largest_files() -> list[Upload]:
    makers = {"long.csv": _long_csv, "wide.csv": _wide_csv, "book.xlsx": _workbook, "x.dta": _stata}
    owners = (f"Visitor {number}" for number in range(len(makers)))
    values = [
        Upload(name, make(owner), "", owner)
        for (name, make), owner in zip(makers.items(), owners, strict=True)
    ]
    return [*values, studies(MAX_STUDIES)]
