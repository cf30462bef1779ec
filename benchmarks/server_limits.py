"""Try each limit of docs/serving.md on a real server, on loopback, under a cap on memory and descriptors.

python -m benchmarks.server_limits [--demos]
"""

import asyncio
import socket
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack, closing, suppress
from pathlib import Path

import click
import psutil
from websockets.exceptions import ConnectionClosed, InvalidStatus

import noisysub_core as ns
from noisysub_core.lab.demo.room import MOST_DEMOS
from noisysub_core.server.capacity import MOST_PAGES, claim_capacity
from tests.confined_server import confined_server, fetch, frame_header, key_cookie, open_socket
from tests.http_client import Card, Connection
from tests.server_process import Server
from tests.socket_client import Page

MEGABYTE = 1_000_000
BEYOND = 20
#: These clients have no timers, so on a slow machine their demos would count as abandoned.
KEEP_DEMOS = "from noisysub_core.lab.demo import room; room.ABANDONED_SECONDS = 3600"


def usage(server: Server) -> str:
    """The web server's, with the memory of the process that takes ratings once there is one."""
    process = psutil.Process(server.process.pid)
    sizes = (f"{each.memory_info().rss / MEGABYTE:,.0f}" for each in (process, *process.children()))
    return f"{' + '.join(sizes)} MB, {process.num_fds():,} descriptors"


def large_messages(server: Server) -> str:
    def send(_: int) -> bool:
        with open_socket(server) as page, suppress(OSError, ConnectionClosed):
            page.socket.sendall(frame_header(150 * MEGABYTE))
            for _ in range(150):
                page.socket.sendall(bytes(MEGABYTE))
            return False
        return True

    with ThreadPoolExecutor(10) as pool:
        return f"{sum(pool.map(send, range(10)))} of 10 cut off"


def keyless_upload(server: Server) -> str:
    head = f"PUT /_stcore/upload_file/a/b HTTP/1.1\r\nHost: localhost\r\nContent-Length: {2000 * MEGABYTE}\r\n\r\n"
    with socket.create_connection(("127.0.0.1", server.port), timeout=30) as connection:
        connection.sendall(head.encode())
        answer = connection.recv(4096).partition(b"\r\n")[0].decode()
        with suppress(OSError):
            for _ in range(2000):
                connection.sendall(bytes(MEGABYTE))
    return answer


def wrong_keys(server: Server) -> str:
    started = time.monotonic()
    with ThreadPoolExecutor(10) as pool:
        list(pool.map(lambda _: fetch(server, "/?key=wrong"), range(10)))
    return f"answered in {time.monotonic() - started:.1f} s"


async def open_pages(stack: AsyncExitStack, server: Server, paths: list[str]) -> list[Page]:
    """Those that were let in."""
    pages = []
    for path in paths:
        try:
            pages.append(await stack.enter_async_context(Page(server, path)))
        except InvalidStatus as refusal:
            if refusal.response.status_code != 503:
                raise
    return pages


async def rating_pages(server: Server) -> str:
    with ns.open_store(server.database) as store:
        study = store.create_study("Full", [ns.Item(f"item {number}") for number in range(60)], k=10).id
    link = server.streamlit_rater_path(study)
    paths = [f"{link}&PROLIFIC_PID=p{number}" for number in range(MOST_PAGES + BEYOND)]
    async with AsyncExitStack() as stack:
        await (first := Page(server, paths[0])).open()
        stack.push_async_exit(first)
        card = Card(stack.enter_context(closing(Connection(server.port))), first.card["route"])
        pages = [first, *await open_pages(stack, server, paths[1:])]
        assert await card.act("poll")
        assert await card.rate(3)
        async with Page(server, f"/results?study={study}", with_key=True) as results:
            address = await results.download_address("Ratings")
            assert fetch(server, address, key_cookie(server)).status == 200
        return f"{len(pages):,} of {len(paths):,} let in, at {usage(server)}; a rating and an export went through"


async def demos(server: Server) -> str:
    async with AsyncExitStack() as stack:
        pages: list[Page] = []
        progress: dict[Page, object] = {}
        for number in range(MOST_DEMOS + BEYOND):
            arrived = await open_pages(stack, server, [f"/demo?method=Draft,+then+check&visitor={number}"])
            if not arrived:
                break
            pages += arrived
            if arrived[0].card:
                fresh = arrived[0].card["progress"]
                assert await arrived[0].rate(3)
                progress[arrived[0]] = arrived[0].card["progress"]
                assert progress[arrived[0]] != fresh
        outcomes: Counter[str] = Counter()
        for page in pages:
            await page.refresh()
            if not page.card:
                outcomes["waiting"] += 1
            else:
                outcomes["kept" if page.card["progress"] == progress.get(page) else "reset"] += 1
        return f"{dict(outcomes)}, at {usage(server)}"


@click.command(help=__doc__)
@click.option("--descriptors", type=(int, int), default=(256, 8192), help="The soft and the hard limit.")
@click.option("--megabytes", type=click.IntRange(500), default=2000, help="Of data, by RLIMIT_DATA.")
@click.option("--demos", "only_demos", is_flag=True, help="Fill the demo instead, which takes minutes.")
def main(descriptors: tuple[int, int], megabytes: int, only_demos: bool) -> None:
    claim_capacity()  # The clients need descriptors too.
    trials = {
        "Ten messages of 150 MB at once": large_messages,
        "An upload of 2 GB without the key": keyless_upload,
        "Ten wrong keys at once": wrong_keys,
        "Rating pages": lambda server: asyncio.run(rating_pages(server)),
    }
    if only_demos:
        trials = {"Demos": lambda server: asyncio.run(demos(server))}
    limits = {"RLIMIT_NOFILE": descriptors, "RLIMIT_DATA": (megabytes * MEGABYTE,) * 2}
    with (
        tempfile.TemporaryDirectory() as folder,
        confined_server(Path(folder) / "full.db", prepare=KEEP_DEMOS, **limits) as server,
    ):
        print(f"At the start: {usage(server)}", flush=True)
        for name, trial in trials.items():
            print(f"{name}: {trial(server)}. Afterwards: {usage(server)}", flush=True)
            assert fetch(server, "/health").status == 200
        print(f"The log:\n{server.log.read_text()}")


if __name__ == "__main__":
    main()
