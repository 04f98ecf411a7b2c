"""`make load`: a class on one server, while one visitor runs the largest simulation allowed."""

import asyncio
import random
import re
import subprocess
import sys
import time
from itertools import count

import numpy as np

from stochdom_core import Group, analyze
from tests.client import Client, connection_to
from tests.hosting import fresh_server

_VISITORS, _EDITS_A_VISIT = 30, 25
_PAUSE = (1, 3)  # seconds from an answer to the next edit
_SECONDS, _MEMORY_SAMPLES = 360, 12
_MOST_LATE_GROWTH = 1.1
_LARGEST_RUN = {"part": "own", "family": "skewed", "repetitions": 10_000, "n_resamples": 2000}
# As in the Dockerfile.
_HOSTED = {"OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "2"}


def _check(page: str, number: int, treatment: Group, control: Group) -> None:
    shown = re.search(r"(?:cross at about|estimated crossing is) ([\d.]+)", page)
    expected = analyze(treatment, control, n_resamples=200).estimate
    if not (shown and expected and abs(float(shown[1]) - expected) < 0.051):
        raise RuntimeError(f"Visitor {number} got a wrong estimate.")
    if set(re.findall(r"Visitor (\d+)", page)) != {str(number)}:
        raise RuntimeError(f"Visitor {number} got another's answer.")


async def _edit(address: str, number: int, end: float) -> list[float]:
    """Come back as a new visitor every so often, so that memory kept for the old ones shows."""
    rng, waits, n = random.Random(number), [], 120 + number
    while time.monotonic() < end:
        async with connection_to(address) as connection:
            client = Client(connection, "")
            numbers = {"mean_t": 72, "sd_t": 8, "n_t": n, "mean_c": 70, "sd_c": 13, "n_c": n}
            await client.open(name_t=f"Visitor {number}", **numbers)
            for _ in range(_EDITS_A_VISIT):
                await asyncio.sleep(rng.uniform(*_PAUSE))
                mean, start = round(rng.uniform(68, 73), 2), time.monotonic()
                if start > end:
                    break
                page = await client.type("Treatment mean", str(mean))
                waits.append(time.monotonic() - start)
                _check(page, number, Group(mean, 8, n), Group(70, 13, n))
    return waits


async def _simulate(address: str, end: float) -> list[float]:
    waits = []
    for seed in count():
        if (start := time.monotonic()) > end:
            break
        async with connection_to(address) as connection:
            client = Client(connection, "simulation")
            page = await client.open(n_treatment=1000, n_control=1000, seed=seed, **_LARGEST_RUN)
        if "The true crossing is" not in page:
            raise RuntimeError("The simulation gave no result.")
        waits.append(time.monotonic() - start)
    return waits


async def _memory(process_id: int) -> list[float]:
    """The server's resident megabytes, at even steps through the run."""
    samples = []
    for _ in range(_MEMORY_SAMPLES):
        await asyncio.sleep(_SECONDS / _MEMORY_SAMPLES)
        samples.append(int(subprocess.check_output(["ps", "-orss=", "-p", str(process_id)])) / 1e3)
    return samples


async def _run(address: str, process_id: int) -> bool:
    end = time.monotonic() + _SECONDS
    memory, runs, *edits = await asyncio.gather(
        _memory(process_id),
        _simulate(address, end),
        *(_edit(address, number, end) for number in range(_VISITORS)),
    )
    waits = np.concatenate(edits)
    typical, slow, slowest = np.quantile(waits, [0.5, 0.95, 1])
    print(f"{len(waits):,} edits by {_VISITORS} visitors: each got their own, right answer.")
    print(f"Wait: median {typical:.2f} s, 95th percentile {slow:.2f} s, longest {slowest:.2f} s.")
    print(f"{len(runs)} of the largest simulations, a median {np.median(runs):.1f} s each.")
    print("The server's memory in MB:", *(f"{sample:.0f}" for sample in memory))
    half = len(memory) // 2
    return max(memory[half:]) <= _MOST_LATE_GROWTH * max(memory[:half])


if __name__ == "__main__":
    with fresh_server("app.py", **_HOSTED) as (served_at, server):
        if not asyncio.run(_run(served_at, server.pid)):
            sys.exit("The memory did not level off.")
