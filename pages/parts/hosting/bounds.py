"""What the host may set, each by an environment variable."""

import os

MB = 2**20


def _setting(name: str, default: int) -> int:
    given = os.environ.get(name, "").strip() or str(default)
    if not given.isdecimal() or int(given) < 1:
        raise SystemExit(f"stochdom: {name} is “{given}”. Set it to a whole number, 1 or more.")
    return int(given)


JOBS = _setting("STOCHDOM_JOBS", 1)  # they share Python's lock with every edit
TABLES_BYTES = _setting("STOCHDOM_TABLES_MB", 1000) * MB
UPLOADS_BYTES = _setting("STOCHDOM_UPLOADS_MB", 300) * MB
IDLE_SECONDS = _setting("STOCHDOM_IDLE_SECONDS", 20)
