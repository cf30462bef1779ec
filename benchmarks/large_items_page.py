"""The server's work for Items and Results on a large collection, in CPU seconds. It leaves out the browser.

python -m benchmarks.large_items_page
"""

import io
import time
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np
from PIL import Image

import noisysub_core as ns
from noisysub_core.display.item_card import item_card
from noisysub_core.exports import report_of
from noisysub_core.items.model import Picture
from noisysub_core.results import item_list
from noisysub_core.results.group_comparison import compare_groups
from noisysub_core.results.grouping import comparable_columns, groupings
from noisysub_core.results.handover import handover_of
from noisysub_core.results.review import review_of
from noisysub_core.results.voices import voices_of

T = TypeVar("T")
PEOPLE, QUOTA = 10, 30


def texts(rng: np.random.Generator) -> list[ns.Item]:
    words = np.array([f"word{number}" for number in range(5000)])
    return [ns.Item(f"t{number}", " ".join(rng.choice(words, 60))) for number in range(100_000)]


def pictures(rng: np.random.Generator) -> list[ns.Item]:
    def picture() -> Picture:
        file = io.BytesIO()
        Image.fromarray(rng.integers(256, size=(6, 8, 3), dtype=np.uint8)).resize((320, 240)).save(
            file, "JPEG"
        )
        return Picture.from_bytes(file.getvalue(), "image/jpeg")

    return [ns.Item(f"{number}.jpg", picture=picture()) for number in range(5000)]


def timed(name: str, work: Callable[[], T]) -> T:
    start = time.process_time()
    result = work()
    print(f"  {name}: {time.process_time() - start:.3f} s")
    return result


def measure(items: list[ns.Item], rng: np.random.Generator) -> None:
    with ns.open_store(":memory:") as store:
        study = store.create_study("Large", items, k=10, quota=QUOTA)
        for number in range(PEOPLE * QUOTA):
            if question := study.ask(f"simulated {number // QUOTA}"):
                study.tell(question.id, int(rng.integers(5)))
        print(f"{len(items):,} items, {study.result().ratings} random ratings")
        review = timed("review, once after new ratings", lambda: review_of(study._engine))

        def page() -> list[str]:
            listed = item_list.in_order(review, {}, item_list.groups_in(review, {})["All"], "Summary first")
            return [item_card(review, position, ()) for position in listed[:24].tolist()]

        timed("sort, and draw a page", page)
        index = timed("prepare the search, once", lambda: item_list.searchable(items))
        timed("search for two words", lambda: item_list.matching(index, "word1 word22"))
        timed("report", lambda: report_of(study._engine))


def measure_themes(items: list[ns.Item], rng: np.random.Generator) -> None:
    items = [
        replace(item, fields={"Age": str(rng.integers(18, 80)), "Stars": str(rng.integers(5))})
        for item in items
    ]
    with ns.open_store(":memory:") as store:
        names = [f"word{number}" for number in range(8)]
        study = store.create_study(
            "Large", items, algorithm="themes", themes=names, find=False, people=PEOPLE, quota=QUOTA
        )
        for number in range(PEOPLE * QUOTA):
            if question := study.ask(f"simulated {number // QUOTA}"):
                study.answer(
                    question.id, ticks=[option.id for option in question.options if rng.random() < 0.2]
                )
        print(f"{len(items):,} responses, {len(names)} themes, {study.result().ratings} random answers")
        result = timed("review, once after new answers", lambda: handover_of(review_of(study._engine)))
        timed("voices and guesses, once after new answers", lambda: voices_of(result))
        timed("find the columns, once", lambda: comparable_columns(items))
        (grouping,) = timed("group by a column, once", lambda: groupings(items, ["Age"]))
        timed("compare the groups", lambda: compare_groups(result, grouping))
        timed("report", lambda: report_of(study._engine, by="Age"))


if __name__ == "__main__":
    generator = np.random.default_rng(0)
    for collection in (texts, pictures):
        measure(collection(generator), generator)
    measure_themes(texts(generator), generator)
