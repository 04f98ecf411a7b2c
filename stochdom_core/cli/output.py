"""Where a command's results, notes and progress go."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from stochdom_core.estimate.progress import Progress
from stochdom_core.groups import InputError


def say(notes: Iterable[str]) -> None:
    """To standard error, so that standard output holds the result alone."""
    for note in filter(None, notes):
        print(note, file=sys.stderr)


def checked_extension(path: Path, allowed: Sequence[str], source: Path | None = None) -> str:
    """The format that a path asks for. Call it before the work, so that none is wasted."""
    extension = path.suffix.lower().removeprefix(".")
    if extension not in allowed:
        endings = ", ".join(f".{each}" for each in allowed)
        raise InputError(f"Cannot tell the format of {path}. End its name in one of: {endings}.")
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: its folder does not exist.")
    if source and source.resolve() == path.resolve():
        raise InputError(f"{path} is the data file. Write the results to another name.")
    return extension


def write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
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
