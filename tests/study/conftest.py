import pytest

import noisysub_core as ns


@pytest.fixture
def path(tmp_path):
    return tmp_path / "studies.db"


@pytest.fixture
def store(path):
    with ns.open_store(path) as opened:
        yield opened
