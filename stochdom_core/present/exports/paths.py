"""Writing to a path that the user has named."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from stochdom_core.groups import InputError


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        # Windows refuses a file that Excel or a PDF reader holds open, and calls it a permission.
        held = isinstance(error, PermissionError) and path.is_file()
        advice = " If it is open in another program, close it there." if held else ""
        raise InputError(f"Cannot write {path}: {error.strerror}.{advice}") from None


def checked_extension(path: Path, allowed: Sequence[str], source: Path | None = None) -> str:
    """The format that a path asks for. Call it before the work, so that none is wasted."""
    extension = path.suffix.lower().removeprefix(".")
    if extension not in allowed:
        endings = ", ".join(f".{each}" for each in allowed)
        raise InputError(f"Cannot tell the format of {path}. End its name in one of: {endings}.")
    with _writing(path):
        if not path.parent.is_dir():
            raise InputError(f"Cannot write {path}: its folder does not exist.")
        if source and source.resolve() == path.resolve():
            raise InputError(f"{path} is the data file. Write the results to another name.")
        if path.is_file():
            path.open("ab").close()
    return extension


def write_file(path: Path, content: bytes) -> None:
    with _writing(path):
        path.write_bytes(content)
