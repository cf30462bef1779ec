"""The CPU time and memory that the review of rows and the search for contact details take.

    python benchmarks/review_rows.py

The export is invented. Of its answers, a tenth are non-answers, a fifth hold a date or a price, and 2% a contact.
"""

import csv
import io
import multiprocessing
import random
import resource
import time

import noisysub_core as ns
from noisysub_core.items.tally import REVIEW_RULES

WORDS = [
    "the",
    "bus",
    "was",
    "late",
    "again",
    "and",
    "driver",
    "kind",
    "seats",
    "cold",
    "fare",
    "route",
    "my",
    "stop",
]
CASES = {
    "no review": {"text_column": "Q1", "skip_rules": REVIEW_RULES},
    "review and search": {"text_column": "Q1"},
    "masking too": {"text_column": "Q1", "mask": True},
    "two questions, a filter and masking": {
        "text_column": ["Q1", "Q2"],
        "where": {"Score": "<= 3"},
        "mask": True,
    },
}


def answer(rng):
    if rng.random() < 0.1:
        return rng.choice(["N/A", "-", "none", "-99"])
    endings = [
        "",
        f" On {rng.randint(1, 28):02}/03/2025 it cost {rng.randint(1, 9)}.50.",
        f" Ring 07700 900{rng.randint(0, 999):03}.",
        f" Write to p{rng.randint(0, 9999)}@example.org.",
    ]
    return " ".join(rng.choices(WORDS, k=25)).capitalize() + "." + rng.choices(endings, [78, 20, 1, 1])[0]


def measure(rows, options):
    rng, file = random.Random(0), io.StringIO()
    writer = csv.writer(file)
    writer.writerow(["Start", "Status", "ResponseId", "Score", "Q1", "Q2"])
    for number in range(rows):
        status = "Spam" if number % 100 == 0 else "IP Address"
        writer.writerow(
            ["2025-03-01 10:00:00", status, f"R_{number}", number % 5 + 1, answer(rng), answer(rng)]
        )
    data, start = file.getvalue().encode(), time.process_time()
    items = ns.load_items(data, name="export.csv", **options)
    seconds, peak = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    return f"{seconds:.2f} s, {peak} MB, {len(items):,} items"


if __name__ == "__main__":
    for case, options in CASES.items():
        for rows in (10_000, 100_000):
            with multiprocessing.Pool(1) as pool:
                print(f"{case}, {rows:,} rows: {pool.apply(measure, (rows, options))}")
