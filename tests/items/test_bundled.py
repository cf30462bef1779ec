from collections import Counter
from itertools import combinations
from xml.etree import ElementTree

import pytest

from noisysub_core.items.bundled import BUNDLED
from noisysub_core.paths import APP_ROOT

SVG = "{http://www.w3.org/2000/svg}"


def covered(items):
    return {tag for item in items for tag in item.tags}


def mean_rating(item, context):
    return 0.1 + 0.8 * len(set(item.tags) - covered(context)) / 4


@pytest.mark.parametrize(
    ("name", "size", "tags"), [("cards", 36, 20), ("few-cards", 10, 12), ("reviews", 30, 15)]
)
def test_a_bundle_is_what_its_description_says(name, size, tags):
    bundle = BUNDLED[name]
    items = bundle.items()
    assert len({item.id for item in items}) == len({item.text for item in items}) == len(items) == size
    assert len(covered(items)) == tags
    assert bundle.description.startswith(f"{size} ")
    assert f" {tags} " in bundle.description


@pytest.mark.parametrize("name", ["cards", "few-cards", "reviews"])
def test_items_carry_one_to_four_distinct_tags(name):
    items = BUNDLED[name].items()
    assert {len(item.tags) for item in items} == {1, 2, 3, 4}
    assert all(len(set(item.tags)) == len(item.tags) for item in items)


@pytest.mark.parametrize("name", BUNDLED)
def test_a_bundle_is_read_once(name):
    assert BUNDLED[name].items() is BUNDLED[name].items()


@pytest.mark.parametrize(
    ("name", "column"), [("cards", "theme"), ("few-cards", "theme"), ("reviews", "traveller")]
)
def test_items_fall_into_four_groups_of_at_least_two(name, column):
    groups = Counter(item.fields[column] for item in BUNDLED[name].items())
    assert len(groups) == 4
    assert min(groups.values()) >= 2


@pytest.mark.parametrize("name", ["cards", "few-cards"])
def test_a_card_is_one_svg_with_a_drawing_for_each_tag(name):
    for card in BUNDLED[name].items():
        assert card.picture.media_type == "image/svg+xml"
        assert len(ElementTree.fromstring(card.picture.read()).findall(f"{SVG}svg")) == len(card.tags)


def test_every_drawing_is_used_and_made_of_plain_shapes():
    drawings = list((APP_ROOT / "assets" / "collections" / "things").glob("*.svg"))
    assert {path.stem for path in drawings} == covered(BUNDLED["cards"].items())
    # Text would depend on the reader's fonts, and links or ids would clash once drawings share a card.
    shapes = {f"{SVG}{shape}" for shape in ("svg", "g", "path", "circle", "ellipse")}
    for path in drawings:
        assert {element.tag for element in ElementTree.parse(path).iter()} <= shapes


def test_captions_list_what_is_shown():
    captions = {card.tags: card.text for card in BUNDLED["few-cards"].items()}
    assert captions["cat",] == "Cat"
    assert captions["sun", "boat"] == "Sun and boat"
    assert captions["boat", "fish", "umbrella"] == "Boat, fish and umbrella"


def test_each_review_names_its_topics():
    for review in BUNDLED["reviews"].items():
        for topic in review.tags:
            assert topic.removesuffix("liness") in review.text.lower(), review.id


def test_in_the_demo_greedy_beats_the_fullest_cards_and_the_first_cards():
    cards = BUNDLED["few-cards"].items()
    greedy = []
    for _ in range(3):
        greedy.append(max(cards, key=lambda card: mean_rating(card, greedy)))
    fullest = sorted(cards, key=lambda card: -len(card.tags))[:3]
    assert len(covered(greedy)) == max(len(covered(three)) for three in combinations(cards, 3)) == 10
    assert len(covered(fullest)) == 6
    assert len(covered(cards[:3])) == 6


def test_in_the_demo_double_greedy_keeps_a_few_cards_with_no_close_call():
    cards, cost = BUNDLED["few-cards"].items(), 0.35
    kept = []
    for position, card in enumerate(cards):
        gain_of_keeping = mean_rating(card, kept) - cost
        gain_of_dropping = cost - mean_rating(card, [*kept, *cards[position + 1 :]])
        assert abs(gain_of_keeping - gain_of_dropping) > 0.09
        if gain_of_keeping >= gain_of_dropping:
            kept.append(card)
    assert 3 <= len(kept) <= 5
    assert len(covered(kept)) >= 10
