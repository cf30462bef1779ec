"""The themes cases of `noisysub bench`, run through the public classes.

Simulated raters judge by tags that the study never sees.
"""

import random
import statistics
import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from ..algorithms.parts.themes import MATCH, SAME, Basis
from ..api import Offer, Question, Study, open_store
from ..errors import SettingsError
from ..lab.benches import theme_baselines
from ..lab.forecasts.theme_precision import theme_pace
from ..lab.tagged_sentences import Responses
from ..lab.theme_raters import Tagged, ThemeRater
from ..results.theme_views import ThemeView, themes_of
from ..store.database import IN_MEMORY

_BASELINE_RESPONSES = 2000


@dataclass(frozen=True)
class ThemeCase:
    k: int = 8
    people: int = 5
    quota: int = 40
    at_once: bool = False
    #: A larger collection is cut down to so many responses.
    n: int = 1000
    #: Whether a smaller one is filled up, by drawing its responses with replacement.
    is_filled: bool = False
    #: The study has the collection's sides, and its quality is that of the side with the fewest tagged sentences.
    has_sides: bool = False
    subsets: int = 60


def draw_responses(source: Responses, case: ThemeCase, rng: random.Random) -> Tagged:
    if case.is_filled:
        return Tagged(rng.choices(source, k=case.n))
    return Tagged(rng.sample(source, min(case.n, len(source))))


def sides_of(responses: Responses) -> list[str]:
    """Return the sides of the tagged sentences, the rarest last."""
    said = Counter(each.side for own in responses for each in own if each.tags and each.side)
    return [side for side, _ in said.most_common()]


def simulated_answer(
    rater: ThemeRater, question: Question, sides: Sequence[str] = ()
) -> tuple[list[int], list[Offer]]:
    """Return a simulated rater's ticks and offers. Of several quotes they take the first."""
    names = [option.name for option in question.options]
    places, offers = [0], []
    if question.kind == MATCH:
        places = rater.ticks(question.item, names)
        offers = rater.offers(question.item, question.sentences, [names[place] for place in places], sides)
    elif question.kind == SAME and question.theme:
        places = rater.twins(question.theme.name, names)
    return [question.options[place].id for place in places], [Offer(*offer) for offer in offers]


def _hold_sittings(
    study: Study, raters: Sequence[ThemeRater], case: ThemeCase, sides: Sequence[str], rng: random.Random
) -> dict[str, ThemeRater]:
    """Let everybody answer, and return who read each response first.

    Those who are present each hold a question, and answer in a random order.
    """
    readers: dict[str, ThemeRater] = {}
    everyone = list(range(len(raters)))
    for present in [everyone] if case.at_once else [[person] for person in everyone]:
        held = {person: question for person in present if (question := study.ask(f"simulated {person}"))}
        while held:
            person = rng.choice(sorted(held))
            question = held.pop(person)
            ticks, offers = simulated_answer(raters[person], question, sides)
            study.answer(question.id, ticks=ticks, offers=offers)
            if question.kind == MATCH:
                readers.setdefault(question.item, raters[person])
            if following := study.ask(f"simulated {person}"):
                held[person] = following
    return readers


def _holds(theme: ThemeView, responses: Tagged, readers: dict[str, ThemeRater]) -> bool:
    """Return whether a range holds what its readers would count in all the responses, each for their part."""
    share = responses.shares.get(responses.meaning(theme.name) or "", 0.0)
    counts = [readers[responses.items[position].id].chance_of_a_tick(share) for position in theme.read]
    return not counts or theme.share.lower <= statistics.fmean(counts) <= theme.share.upper


def _baselines(responses: Tagged, k: int, side: str | None, rng: random.Random) -> dict[str, float]:
    """Return the quality of choices made without people. They are told each sentence's side."""
    # The responses are in a random order.
    sample = islice(responses.responses.values(), _BASELINE_RESPONSES)
    sentences = [each for own in sample for each in own if side in (None, each.side)]
    short = theme_baselines.short_sentences(sentences)
    choices = {
        "random sentences": theme_baselines.at_random(short, k, rng),
        "k-means": theme_baselines.by_clusters(short, k, rng),
    }
    return {
        name: responses.quality((min(each.tags) for each in chosen if each.tags), k, side)
        for name, chosen in choices.items()
    }


def run_once(case: ThemeCase, collections: Sequence[Responses], seed: int) -> dict[str, float]:
    """Run one study through `ask` and `answer`, and return its figures. The seeds go round the collections."""
    rng = random.Random(seed)
    source = collections[seed % len(collections)]
    responses = draw_responses(source, case, rng)
    sides = sides_of(source) if case.has_sides else []
    if case.has_sides and len(sides) < 2:
        raise SettingsError("That case needs a column named side, with at least two sides in it.")
    raters = [ThemeRater(responses, rng) for _ in range(case.people)]
    # No person sees these texts, so a warning of contact details would only bury the figures.
    with warnings.catch_warnings(action="ignore"), open_store(IN_MEMORY) as store:
        study = store.create_study(
            "Benchmark",
            responses.items,
            algorithm="themes",
            k=case.k,
            people=case.people,
            quota=case.quota,
            sides=sides,
            seed=seed,
        )
        readers = _hold_sittings(study, raters, case, sides, rng)
        view, problem = themes_of(study._engine), study._engine.settings.problem(responses.items)
    assert view is not None
    side, places = (sides[-1], case.k // len(sides)) if sides else (None, case.k)
    names = [theme.name for theme in view.chosen if theme.side == side][:places]
    figures = {"quality": responses.quality(names, places, side)}
    if sides:
        others = [theme.name for theme in view.chosen if theme.side == sides[0]][:places]
        figures["quality of the commonest side"] = responses.quality(others, places, sides[0])
    tags = [tag for theme in view.chosen if (tag := responses.meaning(theme.name))]
    # A census claims only what was ticked, which leaves nothing to check.
    held = [
        _holds(theme, responses, readers) for theme in view.chosen if theme.share.basis is not Basis.CENSUS
    ]
    widths = [theme.share.upper - theme.share.lower for theme in view.chosen]
    return figures | {
        "ranges that hold": statistics.fmean(held or [True]),
        "median width": statistics.median(widths or [1.0]),
        "twins chosen": len(tags) - len(set(tags)),
        "minutes a person": theme_pace(responses.items, problem).seconds_for(case.quota) / 60,
        **_baselines(responses, places, side, rng),
    }


def summarise(runs: Sequence[dict[str, float]]) -> dict[str, float]:
    """Return each figure's mean over the runs, and the standard errors of those that have a target."""
    columns = {name: [run[name] for run in runs] for name in runs[0]}
    root = max(1, len(runs) - 1) ** 0.5
    return {
        "subsets": len(runs),
        **{name: statistics.fmean(column) for name, column in columns.items()},
        **{
            f"standard error of {name}": statistics.pstdev(columns[name]) / root
            for name in ("quality", "ranges that hold", "median width")
        },
    }
