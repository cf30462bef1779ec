import numpy as np
import pytest
from click.testing import CliRunner

from noisysub_core.cli import main
from tests.support import random_tags


@pytest.fixture
def noisysub(tmp_path, monkeypatch):
    """Runs a command line in a folder with a small collection and a small graph."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NOISYSUB_DB", str(tmp_path / "studies.db"))
    tags = random_tags(np.random.default_rng(0), 10)
    rows = "".join(f"i{i},{'|'.join(own)},{'ab'[i % 2]},{i * i}\n" for i, own in enumerate(tags))
    (tmp_path / "items.csv").write_text("id,tags,kind,size\n" + rows)
    (tmp_path / "graph.txt").write_text("# FromNodeId\tToNodeId\n0\t1\n0\t2\n0\t3\n4\t5\n3\t4\n")
    (tmp_path / "ratings.csv").write_text("item,rating\na,1\na,2\nb,5\nb,4\nc,3\n")

    def run(line, fails=False):
        result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
        assert (result.exit_code != 0) == fails, result.output
        return result.stderr if fails else result.stdout

    return run
