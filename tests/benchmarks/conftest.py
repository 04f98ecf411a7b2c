import shutil

import pytest

from benchmarks import manual


@pytest.fixture
def page(tmp_path, monkeypatch):
    """A copy of the manual's page, for a benchmark to rewrite."""
    copy = shutil.copyfile(manual.PAGE, tmp_path / manual.PAGE.name)
    monkeypatch.setattr(manual, "PAGE", copy)
    return copy
