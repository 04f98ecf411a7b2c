"""Many studies of the same group sizes at once, so one code path serves one study or 100,000."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stochdom_core.groups import Group

Floats = NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class Summaries:
    """The means and SDs of the treatment (t) and control (c) groups, an element a study."""

    mean_t: Floats
    sd_t: Floats
    n_t: int
    mean_c: Floats
    sd_c: Floats
    n_c: int

    @classmethod
    def of(cls, treatment: Group, control: Group) -> "Summaries":
        mean_t, sd_t, mean_c, sd_c = np.array(
            [[treatment.mean], [treatment.sd], [control.mean], [control.sd]]
        )
        return cls(mean_t, sd_t, treatment.n, mean_c, sd_c, control.n)

    def __len__(self) -> int:
        return len(self.mean_t)

    def __getitem__(self, rows: slice | NDArray[Any]) -> "Summaries":
        return Summaries(
            self.mean_t[rows],
            self.sd_t[rows],
            self.n_t,
            self.mean_c[rows],
            self.sd_c[rows],
            self.n_c,
        )
