"""SIGKILL the real server at random moments while simulated raters click, and check the file each time.

python -m benchmarks.kill_the_server --kills 100
"""

import random
import tempfile
from pathlib import Path

import click

import noisysub_core as ns
from tests.killing import KilledStudy
from tests.server_process import Server


@click.command(help=__doc__)
@click.option("--kills", type=click.IntRange(1, 1000), default=100)
def main(kills: int) -> None:
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder) / "killed.db") as server:
        with ns.open_store(server.database) as store:
            items = [ns.Item(f"item {number}") for number in range(2000)]
            # So wide a margin that every few ratings store a decision too.
            study_id = store.create_study("Killed", items, k=2000, epsilon=0.4).id
        killed = KilledStudy(server, study_id, raters=12, rng=random.Random(0))
        for _ in range(kills):
            killed.kill_once()
            killed.check()
        with ns.open_store(server.database) as store:
            chosen = len(store.study(study_id).result().selected)
        print(
            f"{kills} kills: {len(killed.acknowledged):,} ratings acknowledged and all stored once; "
            f"{killed.resent:,} unanswered clicks sent again; {chosen} decisions, all passing the audit"
        )


if __name__ == "__main__":
    main()
