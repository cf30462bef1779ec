"""Which themes get on the list, which are folded together, and which are chosen."""

import random
from itertools import pairwise

import pytest

import noisysub_core as ns
from noisysub_core.algorithms.parts.themes import Place
from noisysub_core.algorithms.themes import tuning
from noisysub_core.algorithms.themes.twins import tick_factor
from noisysub_core.lab.theme_raters import ThemeRater
from noisysub_core.results.theme_views import themes_of
from tests.theme_support import SIDES, reply, sit, tagged

#: Three common themes, and a tail of thirty that keeps the offers coming.
LONG_TAIL = {"teacher": 0.5, "examples": 0.35, "videos": 0.25, **{f"rare {n}": 0.02 for n in range(30)}}


@pytest.fixture
def create():
    with ns.open_store(":memory:") as store:
        yield lambda items, **settings: store.create_study(
            "Course", items, algorithm="themes", **{"seed": 0, **settings}
        )


def chosen(study, responses):
    return sorted(str(responses.meaning(theme.name)) for theme in study.result().themes)


def test_the_list_stays_short_and_changes_little_at_a_time(create):
    responses = tagged(shares=LONG_TAIL)
    study = create(responses.items, k=3, people=1, quota=100)
    asked = sit(study, responses, "simulated")
    lists = [{option.id for option in each.options} for each in asked if each.kind == "match"]
    changes = [len(after - before) for before, after in pairwise(lists)]
    assert max(map(len, lists)) == tuning.SHORTEST_LIST
    assert sum(changes) / len(changes) < 0.8
    assert sum(changes[-20:]) <= 1
    assert chosen(study, responses) == ["examples", "teacher", "videos"]


def test_a_clear_leader_is_counted_from_early_on(create):
    responses = tagged(shares=LONG_TAIL)
    study = create(responses.items, k=1, people=1, quota=100)
    sit(study, responses, "simulated")
    assert chosen(study, responses) == ["teacher"]
    assert study.result().themes[0].read >= 70


def test_a_room_at_once_finds_the_themes_and_tries_few_of_its_offers(create):
    responses, rng = tagged(2000, shares=LONG_TAIL), random.Random(0)
    study = create(responses.items, k=3, people=40, quota=15)
    raters = {f"simulated {number}": ThemeRater(responses, rng) for number in range(40)}
    while held := [(rater, question) for name, rater in raters.items() if (question := study.ask(name))]:
        for rater, question in held:
            reply(study, question, rater)
    assert chosen(study, responses) == ["examples", "teacher", "videos"]
    places = [theme.place for theme in themes_of(study._engine).themes]
    assert places.count(Place.WAITING) > len(places) / 3


def answer_by_name(study, says, rng, twins=(), ticks_one_twin=False):
    """Answer as somebody who reads the names. `says` gives the names that suit a response, and they offer each once."""
    offered = set()
    while question := study.ask("simulated"):
        options, ticks, offers = question.options, [], []
        if question.kind == "match":
            names = says(question.item)
            ticks = [option for option in options if option.name in names and rng.random() < 0.9]
            if ticks_one_twin and len(both := [option for option in ticks if option.name in twins]) > 1:
                ticks.remove(rng.choice(both))
            offers = [ns.Offer(0, name) for name in names if name not in offered][:1]
            if twins and any(option.name in twins for option in ticks):
                offers = []
            offered.update(offer.name for offer in offers)
        elif question.kind == "same":
            ticks = [option for option in options if {option.name, question.theme.name} == set(twins)]
        study.answer(question.id, ticks=[option.id for option in ticks], offers=offers)
    return {theme.name for theme in study.result().themes}


def responses_that_say(chances, rng):
    """Return items, and the names that suit each, from the chance of each combination of names."""
    said = rng.choices(list(chances), list(chances.values()), k=400)
    return [ns.Item(str(n), f"Response {n}.") for n in range(len(said))], lambda item: said[int(item)]


@pytest.mark.parametrize("other", ["Clear explanations", "Good videos"])
def test_related_themes_are_kept_apart(create, other):
    # Half of the responses that say either one of the two say the other as well.
    chances = {("Good teacher", other): 0.2, ("Good teacher",): 0.2, (other,): 0.2, ("Cheap",): 0.1, (): 0.3}
    kept_apart = 0
    for seed in range(6):
        items, says = responses_that_say(chances, rng := random.Random(seed))
        study = create(items, k=2, people=1, quota=60, seed=seed)
        kept_apart += answer_by_name(study, says, rng) == {"Good teacher", other}
    assert kept_apart >= 5


@pytest.mark.parametrize("ticks_one_twin", [False, True])
@pytest.mark.parametrize("twins", [("Too fast", "Rushed"), ("Too fast", "Far too fast")])
def test_two_wordings_take_one_place(create, twins, ticks_one_twin):
    for seed in range(3):
        items, says = responses_that_say({twins: 0.55, ("Cheap",): 0.2, (): 0.25}, rng := random.Random(seed))
        study = create(items, k=2, people=1, quota=60, seed=seed)
        assert "Cheap" in answer_by_name(study, says, rng, twins, ticks_one_twin)


def test_one_response_with_both_ticks_is_not_enough_to_fold_two_themes():
    assert tuning.MOST_PRIOR_ODDS * tick_factor(1, 0, 0, 0) < tuning.FOLDING_ODDS
    assert tuning.MOST_PRIOR_ODDS * tick_factor(8, 1, 1, 30) > tuning.SURE_ODDS


@pytest.mark.parametrize("n", [20, 60])
def test_a_small_collection_is_read_in_full_and_the_study_stops(create, n):
    responses = tagged(n)
    study = create(responses.items, k=2, people=1, quota=200)
    asked = [question.item for question in sit(study, responses, "simulated") if question.kind == "match"]
    assert len(set(asked[:n])) == n
    assert len(asked) <= 2.5 * n
    assert study.result().done
    assert responses.quality([theme.name for theme in study.result().themes], 2) > 0.85
    assert all(theme.lower == theme.upper for theme in study.result().themes)


def test_min_share_with_planned_people_reports_just_the_themes_above_it(create):
    responses = tagged(shares=LONG_TAIL)
    study = create(responses.items, min_share=0.12, people=3, quota=40)
    for person in range(3):
        sit(study, responses, f"simulated {person}")
    assert chosen(study, responses) == ["examples", "teacher", "videos"]


def test_a_given_list_stays_listed_and_a_commoner_offer_can_win(create):
    responses = tagged(shares=LONG_TAIL)
    study = create(responses.items, k=2, themes=["examples", "rare 1"], people=1, quota=80)
    for question in sit(study, responses, "simulated"):
        assert question.kind != "match" or {"examples", "rare 1"} <= {each.name for each in question.options}
    assert chosen(study, responses) == ["examples", "teacher"]
    assert "examples" in [theme.name for theme in study.result().themes]


def test_a_common_theme_stays_listed_although_its_side_has_commoner_ones(create):
    praise = {"a": 0.7, "b": 0.65, "c": 0.6, "d": 0.55, "learned": 0.25}
    responses = tagged(shares={**praise, **{f"-rare {n}": 0.04 for n in range(30)}})
    responses.new_name = str  # Somebody who offers a point again gives it the same name.
    study = create(responses.items, k=8, sides=SIDES, people=1, quota=120)
    last = [each for each in sit(study, responses, "simulated", sides=SIDES) if each.kind == "match"][-1]
    assert set(praise) <= {responses.meaning(option.name) for option in last.options}
    assert len(last.options) <= 8 + tuning.RIVALS + tuning.MOST_EXTRA_NAMES


def test_somebody_who_offers_no_twins_is_soon_asked_for_quotes_instead(create):
    responses = tagged(shares={f"point {letter}": 0.3 for letter in "abcdefgh"})
    study, kinds = create(responses.items, k=8, people=1, quota=150), []
    while question := study.ask("simulated"):
        said = sorted(responses.tags[question.item]) if question.kind == "match" else []
        listed = {option.name: option.id for option in question.options}
        offers = [ns.Offer(0, name) for name in said if name not in listed][:2]
        study.answer(question.id, ticks=[listed[name] for name in said if name in listed], offers=offers)
        kinds.append(question.kind)
    assert kinds.count("quote") == 8
    assert kinds.count("same") <= 5
