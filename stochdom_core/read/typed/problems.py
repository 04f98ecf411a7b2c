"""A form's entries, and a message for each that cannot be used."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from stochdom_core.groups import InputError

Entries = Mapping[str, str]
Problems = dict[str, str]

_ENTRY_OF_FIELD = {
    "can_be_negative": "negative",
    "log_scale": "log",
    "treatment_name": "name_t",
    "control_name": "name_c",
}


@contextmanager
def noting(problems: Problems, key: str | None = None) -> Iterator[None]:
    """Record an InputError and go on, so that every bad field gets its own message."""
    try:
        yield
    except InputError as error:
        field = error.field or ""
        problems.setdefault(key or _ENTRY_OF_FIELD.get(field, field), str(error))
