"""Where a command's results, notes and progress go."""

import errno
import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from stochdom_core.estimate.progress import Progress
from stochdom_core.present.exports.paths import write_file


@contextmanager
def standard_streams() -> Iterator[None]:
    """The same bytes on every system, and a quiet end if the reader leaves, as `head` does."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        if error.errno != errno.EPIPE and (sys.platform, error.errno) != ("win32", errno.EINVAL):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes at exit


def say(notes: Iterable[str]) -> None:
    """To standard error, so that standard output holds the result alone."""
    for note in filter(None, notes):
        print(note, file=sys.stderr)


def write(path: Path, content: bytes) -> None:
    write_file(path, content)
    say([f"Wrote {path}."])


@contextmanager
def progress_bar(unit: str) -> Iterator[Progress]:
    """It appears once the work has taken a second."""
    from tqdm import tqdm

    with tqdm(unit=unit, delay=1, mininterval=0.2 if sys.stderr.isatty() else 2) as bar:

        def report(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield report
