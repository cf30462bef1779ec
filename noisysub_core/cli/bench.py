"""The `noisysub bench` command. Its cases are in the package, and not in benchmarks/, so that it runs from a wheel."""

import json
import time
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import click
import numpy as np

from ..algorithms.posing import pose
from ..errors import CollectionError, SettingsError
from ..items import Item, load_items
from ..items.bundled import BUNDLED
from ..lab.benches import content_cases, people_cases, savings
from ..lab.benches.content_cases import ContentCase
from ..lab.benches.people_cases import PeopleCase
from ..lab.benches.savings import Case
from ..lab.forecasts.ratings import forecast
from ..lab.recorded import Recorded, load_recorded
from ..lab.runner import noise_of
from ..lab.tagged_sentences import load_tagged_sentences
from ..lab.workers import worker_pool
from . import theme_cases
from .theme_cases import ThemeCase
from .timing import time_study

COREL, DELICIOUS, LONDON = "corel5k.csv", "delicious.csv", "ratings_london_faces.csv"
SAVINGS = {
    "corel-60": (COREL, Case(60, k=10)),
    "corel-60-crowd": (COREL, Case(60, k=10, open_at_once=30)),
    "corel-60-budget": (COREL, Case(60, k=10, budget=600)),
    "corel-600": (COREL, Case(600, k=20, subsets=10)),
    "delicious-300": (DELICIOUS, Case(300, k=20, subsets=10)),
    "london": (LONDON, Case(102, k=5)),
    "corel-24-cost": (COREL, Case(24, cost=0.35, epsilon=0.8)),
}
SITTINGS = {
    "corel-5-people": (COREL, PeopleCase(60, 10, people=5)),
    "corel-10-people": (COREL, PeopleCase(60, 10, people=10)),
    "corel-20-people": (COREL, PeopleCase(60, 10, people=20)),
    "corel-10-at-once": (COREL, PeopleCase(60, 10, people=10, at_once=10)),
    "corel-alone": (COREL, PeopleCase(60, 10, people=1, quota=150)),
    "corel-certified": (COREL, PeopleCase(60, 10)),
    "corel-certified-95": (COREL, PeopleCase(60, 10, delta=0.05)),
    "corel-certified-in-classes": (COREL, PeopleCase(60, 10, at_once=30)),
    "delicious-20-people": (DELICIOUS, PeopleCase(80, 8, people=20)),
    "london-20-people": (LONDON, PeopleCase(102, 5, people=20)),
    "corel-24-cost-people": (COREL, PeopleCase(24, cost=0.35, epsilon=0.8)),
    "tastes-10-people": (COREL, PeopleCase(60, 10, people=10, raters="tastes")),
    "yes-or-no-10-people": (COREL, PeopleCase(60, 10, people=10, raters="yes or no")),
    "facility-10-people": (COREL, PeopleCase(60, 10, people=10, raters="facility location")),
}
REVIEWS = "course_reviews.csv"
#: All but the last are run on each file whose items have both texts and tags.
CONTENT = {
    "texts-20-people": ContentCase(misled=True),
    "texts-alone": ContentCase(people=1, quota=150),
    "bursts-20-people": ContentCase(2000, bursts=True),
}
SENTENCES, ARGUMENTS = "course_sentences.csv", "arguments.csv"
#: Each is also run on any other file of tagged sentences.
THEMES = {
    "themes-5-people": (SENTENCES, ThemeCase()),
    "themes-alone": (SENTENCES, ThemeCase(people=1, quota=80)),
    "themes-10-at-once": (SENTENCES, ThemeCase(people=10, quota=20, at_once=True)),
    "themes-arguments": (ARGUMENTS, ThemeCase(k=5)),
    "themes-complaints": (SENTENCES, ThemeCase(has_sides=True)),
    "themes-alone-200": (SENTENCES, ThemeCase(people=1, quota=200)),
    "themes-100000": (SENTENCES, ThemeCase(n=100_000, is_filled=True)),
}
KNOWN_FILES = (COREL, DELICIOUS, LONDON, REVIEWS, SENTENCES, ARGUMENTS)
#: File, items, settings, the most ratings, and subsets.
TIMINGS: dict[str, tuple[str, int, dict[str, Any], int, int]] = {
    "draft-ctg-600": (COREL, 600, {"k": 20, "quota": 30}, 10**6, 3),
    "ctg-speed": (COREL, 60, {"algorithm": "ctg", "k": 10}, 10**6, 3),
    "lazy-ctg-10000": (DELICIOUS, 10_000, {"algorithm": "lazy-ctg", "k": 10}, 20_000, 1),
    "lazy-cdg-10000": (DELICIOUS, 10_000, {"algorithm": "lazy-cdg", "cost": 0.35}, 5_000, 1),
}
FORECASTS = [(COREL, 30, 5), (COREL, 100, 10), (DELICIOUS, 50, 8), (DELICIOUS, 100, 5), (LONDON, 60, 3)]
CASES = [*THEMES, *SITTINGS, *CONTENT, *SAVINGS, *TIMINGS, "forecast", "people-forecast"]

Row = dict[str, Any]
T = TypeVar("T")


@cache
def _items(path: Path) -> Sequence[Item]:
    items = load_items(path)
    if not any(item.tags for item in items):
        raise CollectionError(f"{path.name} has no tags, which the simulated raters judge by.")
    return items


@cache
def _data(path: Path) -> savings.TagSets | Recorded:
    return load_recorded(path) if path.name == LONDON else [item.tags for item in _items(path)]


def _in_workers(function: Callable[..., T], jobs: Sequence[tuple[Any, ...]]) -> list[T]:
    from tqdm import tqdm

    with worker_pool() as pool:
        running = [pool.apply_async(function, job) for job in jobs]
        return [job.get() for job in tqdm(running, leave=False, disable=None)]


def _savings(path: Path, case: Case, subsets: int | None, seed: int) -> Iterator[Row]:
    seeds = range(seed, seed + (subsets or case.subsets))
    jobs = [(case, *savings.draw_subset(_data(path), case.n, np.random.default_rng(s)), s) for s in seeds]
    yield savings.summarise(_in_workers(savings.compare_once, jobs))


def _sittings(path: Path, case: PeopleCase, subsets: int | None, seed: int) -> Iterator[Row]:
    seeds = range(seed, seed + (subsets or case.subsets))
    jobs = [(case, people_cases.draw_crowd(_data(path), case, np.random.default_rng(s)), s) for s in seeds]
    yield people_cases.summarise(_in_workers(people_cases.run_once, jobs))


def _with_texts(files: dict[str, Path]) -> list[Path]:
    own = (path for name, path in files.items() if name not in (COREL, DELICIOUS, LONDON))
    return [path for path in own if any(item.text for item in _items(path))]


def _content_run(case: ContentCase, path: Path | None, seed: int) -> Row:
    return content_cases.run_once(case, _items(path) if path else (), seed)


def _content(files: dict[str, Path], case: ContentCase, subsets: int | None, seed: int) -> Iterator[Row]:
    paths: Sequence[Path | None] = [None] if case.bursts else _with_texts(files)
    if not paths:
        raise SettingsError(f"That case needs a file of texts with tags, such as {REVIEWS}.")
    for path in paths:
        jobs = [(case, path, s) for s in range(seed, seed + (subsets or case.subsets))]
        figures = content_cases.summarise(_in_workers(_content_run, jobs))
        yield {"collection": path.name if path else "generated", **figures}


@cache
def _holds_sentences(path: Path) -> bool:
    if path.name in KNOWN_FILES:
        return path.name in (SENTENCES, ARGUMENTS)
    rows = load_items(path, id_column="")
    return "response" in (column.strip().lower() for column in rows[0].fields)


_sentences = cache(load_tagged_sentences)


def _theme_run(case: ThemeCase, path: Path, seed: int) -> Row:
    return theme_cases.run_once(case, _sentences(path), seed)


def _theme_files(files: dict[str, Path], usual: str) -> list[Path]:
    own = (path for name, path in files.items() if name == usual or name not in KNOWN_FILES)
    return [path for path in own if _holds_sentences(path)]


def _themes(name: str, files: dict[str, Path], subsets: int | None, seed: int) -> Iterator[Row]:
    usual, case = THEMES[name]
    for path in _theme_files(files, usual):
        jobs = [(case, path, s) for s in range(seed, seed + (subsets or case.subsets))]
        yield {"collection": path.name, **theme_cases.summarise(_in_workers(_theme_run, jobs))}


def _timed_subset(path: Path, n: int, options: dict[str, Any], most: int, seed: int) -> Row:
    items = _items(path)
    chosen = np.random.default_rng(seed).permutation(len(items))[:n].tolist()
    return time_study([items[i] for i in chosen], options, most, seed)


def _timings(path: Path, n: int, options: dict[str, Any], most: int, seeds: range) -> Iterator[Row]:
    for seed in seeds:
        # Each run has a process of its own, so that its peak memory can be measured.
        with worker_pool(1) as pool:
            yield pool.apply(_timed_subset, (path, n, options, most, seed))


def _people_forecasts(files: dict[str, Path], repeats: int, seed: int) -> Iterator[Row]:
    """Yield, for each file and bundled collection, how often studies of random sizes met their forecast."""
    sources = {name: _data(path) for name, path in files.items()}
    sources |= {name: [item.tags for item in BUNDLED[name].items()] for name in ("cards", "reviews")}
    for name, data in sources.items():
        jobs = [people_cases.draw_study(data, s) for s in range(seed, seed + repeats)]
        runs = _in_workers(people_cases.forecast_holds, jobs)
        held = {basis: sum(run[basis] for run in runs) for basis in ("held", "held without tags")}
        yield {
            "collection": name,
            "studies": repeats,
            **held,
            "high over low": max(run["high over low"] for run in runs),
        }


def _forecasts(files: dict[str, Path], repeats: int, seed: int) -> Iterator[Row]:
    """Yield how often the forecast of ratings held.

    Each is compared with a run that it did not see: one with other noise, and without tags, another collection.
    """
    collections = [(_data(files[name]), n, k) for name, n, k in FORECASTS if name in files] * repeats
    collections += [([item.tags for item in BUNDLED[name].items()], 30, 5) for name in ("cards", "reviews")]
    held: dict[str, list[bool]] = {"with tags": [], "without tags": []}
    widths: dict[str, list[float]] = {"with tags": [], "without tags": []}
    slowest = 0.0
    for number, (data, n, k) in enumerate(collections, seed):
        rng = np.random.default_rng(number)
        tags = (
            None if isinstance(data, Recorded) else [data[i] for i in rng.permutation(len(data))[:n].tolist()]
        )
        oracle, objective = savings.draw_subset(tags or data, n, rng)
        cost = savings.compare_once(Case(n, k=k), oracle, objective, number)["ratings"]
        for basis, known in (("with tags", tags), ("without tags", [()] * n)):
            if known is not None:
                started = time.perf_counter()
                low, high = forecast("lazy-ctg", pose("lazy-ctg", n, noise_of(oracle), k=k), known).ratings
                slowest = max(slowest, time.perf_counter() - started)
                held[basis].append(low <= cost <= high)
                widths[basis].append(high / low)
    for basis, outcomes in held.items():
        figures = {
            "collections": len(outcomes),
            "held": sum(outcomes),
            "high over low": np.median(widths[basis]),
        }
        yield {"basis": basis, **figures, "slowest s": slowest}


def _of_items(files: dict[str, Path]) -> dict[str, Path]:
    return {name: path for name, path in files.items() if not _holds_sentences(path)}


def _rows(name: str, files: dict[str, Path], subsets: int | None, seed: int) -> Iterator[Row]:
    if name in THEMES:
        return _themes(name, files, subsets, seed)
    files = _of_items(files)
    if name == "forecast":
        return _forecasts(files, subsets or 4, seed)
    if name == "people-forecast":
        return _people_forecasts(files, subsets or 10, seed)
    if name in SITTINGS:
        return _sittings(files[SITTINGS[name][0]], SITTINGS[name][1], subsets, seed)
    if name in CONTENT:
        return _content(files, CONTENT[name], subsets, seed)
    if name in TIMINGS:
        file, n, options, most, usual = TIMINGS[name]
        return _timings(files[file], n, options, most, range(seed, seed + (subsets or usual)))
    file, case = SAVINGS.get(name) or (
        name,
        Case(min(60, len(_items(files[name]))), k=min(10, len(_items(files[name])))),
    )
    return _savings(files[file], case, subsets, seed)


def _suits(case: ThemeCase, paths: Sequence[Path]) -> bool:
    """Return whether there are files for a case, with sides in them if it needs those."""
    collections = (responses for path in paths for responses in _sentences(path))
    return bool(paths) and (
        not case.has_sides or all(len(theme_cases.sides_of(each)) > 1 for each in collections)
    )


def _runnable(files: dict[str, Path], wanted: tuple[str, ...]) -> list[str]:
    needed = {name: case[0] for name, case in (*SITTINGS.items(), *SAVINGS.items(), *TIMINGS.items())}
    for name in wanted:
        if needed.get(name, "") not in (*files, ""):
            raise SettingsError(f"The case {name} needs a file named {needed[name]}.")
        if name in THEMES and not _theme_files(files, THEMES[name][0]):
            raise SettingsError(
                f"The case {name} needs {THEMES[name][0]}, or another file with the columns response, text and tags."
            )
    if wanted:
        return list(wanted)
    themes = [name for name, (usual, case) in THEMES.items() if _suits(case, _theme_files(files, usual))]
    own = [name for name in _of_items(files) if name not in (COREL, DELICIOUS, LONDON)]
    if REVIEWS in files:
        own += CONTENT
    known = [name for name, file in needed.items() if file in files]
    if known:
        known += ["forecast", "people-forecast"]
    return [*themes, *known, *own]


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"
    return "-" if value is None else str(value)


@click.command()
@click.argument("paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option(
    "--case", "cases", multiple=True, type=click.Choice(CASES), help="By default, all that the files allow."
)
@click.option("--subsets", type=click.IntRange(1), help="How many random subsets each case runs on.")
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="The first subset's seed.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
def bench(
    paths: tuple[Path, ...], cases: tuple[str, ...], subsets: int | None, seed: int, as_json: bool
) -> None:
    """Measure what people and ratings buy from each algorithm, with simulated raters.

    PATHS are course_sentences.csv, arguments.csv, corel5k.csv, delicious.csv, ratings_london_faces.csv and
    course_reviews.csv, or a folder that holds them. The themes- cases are run on any other file that has a row for
    each sentence, with the columns response, text and tags. Any other file with tags is run as 10 of 60, and if it
    has texts, the texts- cases can be run on it.
    """
    files = {path.name: path for path in paths if path.is_file()}
    files |= {name: path / name for path in paths for name in KNOWN_FILES if (path / name).is_file()}
    if not files:
        raise SettingsError(f"That folder holds none of {', '.join(KNOWN_FILES)}.")
    for name in _runnable(files, cases):
        for row in _rows(name, files, subsets, seed):
            text = f"{name}: " + ", ".join(f"{figure} {_shown(value)}" for figure, value in row.items())
            click.echo(json.dumps({"case": name, **row}) if as_json else text)
