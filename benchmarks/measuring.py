"""Timing a piece of work, and printing a figure beside its target."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path


def report(work: str, figures: str, target: str, met: bool) -> None:
    print(f"{'ok    ' if met else 'MISSED'} {work}: {figures} (target: {target})", flush=True)


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def run_command(*arguments: str | Path) -> tuple[float, float]:
    """Its seconds, and the peak megabytes of its largest process."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "stochdom_core", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), command)
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
