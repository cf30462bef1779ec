"""Simulated raters for the bundled survey, who can count the themes that a person has named.

They cannot read. They take a theme to mean the tag of the sentence that was tapped to offer it.
"""

import random
from typing import Any, NamedTuple

from ...algorithms.parts.themes import MATCH, SAME
from ...algorithms.themes.twins import stems
from ...items.bundled import SURVEY_SIDES
from ...questions.base import Posed
from ...questions.match import sentences_of
from ...store.rows import QuestionRow, ThemeRow
from ...study.assignment import Idle
from ...study.engine import Engine
from ...study.state import probe_of
from ...study.theme_feed import passage_of
from ...study.theme_names import words_of
from ...study.transactions import reads, writes
from ..bus_survey import tagged_survey
from ..theme_raters import NOTICES, Tagged, ThemeRater

READERS = 5


class Reading(NamedTuple):
    """What a simulated rater made of a response."""

    text: str
    #: The names that they ticked or offered, and the listed ones that they should have ticked too.
    ticked: list[str]
    missed: list[str]


def tag_meant(tagged: Tagged, response: str, sentence: str, name: str, side: str | None) -> str:
    """Return the tag that an offer is taken to mean, or "" if there is none on its side.

    It is one of the tapped sentence's tags, or failing that of its response. Among several, the name's words decide.
    """
    own = tagged.responses[response]
    tapped = [each for each in own if each.text == sentence]
    for sentences in (tapped, own):
        if tags := sorted({tag for each in sentences for tag in each.tags if tagged.side_of[tag] == side}):
            return max(tags, key=lambda tag: _likeness(tagged, name, tag))
    return ""


def _likeness(tagged: Tagged, name: str, tag: str) -> tuple[int, int]:
    """Return how many of a name's words a tag has, and how often the sentences with only that tag use them."""
    words = stems(name)
    said = (each.text for own in tagged.responses.values() for each in own if each.tags == (tag,))
    return len(words & stems(tag)), sum(len(words & stems(text)) for text in said)


class SurveyReaders:
    """A few simulated raters, who take turns."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self._tagged = tagged_survey()
        rng = random.Random(engine.settings.seed)
        self._raters = [ThemeRater(self._tagged, rng) for _ in range(READERS)]
        for rater in self._raters:
            rater.notices = max(NOTICES)  # These responses are short, so little is overlooked.
        #: The tag of each offer, by its response, sentence, name and side.
        self._meanings: dict[tuple[str, str, str, str | None], str] = {}
        self.answers = 0
        self.latest: Reading | None = None

    @property
    def _rows(self) -> dict[int, ThemeRow]:
        assert self.engine.state.themes
        return self.engine.state.themes.rows

    @reads
    def meaning(self, number: int) -> str:
        """Return the tag that they take a theme to mean, or "" if they can make nothing of it."""
        row, items = self._rows[number], self.engine.items
        assert row.item is not None
        offer = items[row.item].id, words_of(passage_of(row), items), row.name, row.side
        if offer not in self._meanings:
            self._meanings[offer] = tag_meant(self._tagged, *offer)
        return self._meanings[offer]

    @writes
    def answer(self, most: int) -> None:
        """Give up to this many answers through ask and answer, in one transaction."""
        for _ in range(most):
            turn = self.answers % READERS
            question = self.engine.ask(f"simulated rater {turn + 1}", simulated=True, any_kind=True)
            if isinstance(question, Idle):
                return
            self.engine.answer(question.id, self._reply(self._raters[turn], question))
            self.answers += 1

    def _reply(self, rater: ThemeRater, question: QuestionRow) -> dict[str, Any]:
        posed = Posed(probe_of(question), self.engine.items, self.engine.settings)
        if question.kind == MATCH:
            return self._reading(rater, posed)
        payload = posed.probe.payload
        tag = self.meaning(payload["theme"])
        if question.kind == SAME:
            others = payload["options"]
            return {"ticks": [others[place] for place in rater.twins(tag, list(map(self.meaning, others)))]}
        return {"ticks": self._best_quote(tag, payload["quotes"])}

    def _reading(self, rater: ThemeRater, posed: Posed) -> dict[str, Any]:
        listed, response, sentences = posed.probe.payload["themes"], posed.item, sentences_of(posed)
        tags = [self.meaning(number) for number in listed]
        ticks = [listed[place] for place in rater.ticks(response.id, tags)]
        # They offer nothing that is on the list, and have no name for a sentence without a tag.
        points = rater.offers(response.id, sentences, tags, SURVEY_SIDES)
        offers, is_finding = [], posed.probe.payload["finding"]
        for place, stand_in, side in points if is_finding else ():
            if (tag := self._tagged.meaning(stand_in)) and tag not in tags:
                tags.append(tag)
                name = self._name_for(tag)
                self._meanings[response.id, sentences[place], name, side] = tag
                offers.append({"sentence": place, "name": name, "side": side})
        names = [self._rows[number].name for number in ticks] + [str(offer["name"]) for offer in offers]
        said = self._tagged.tags[response.id]
        missed = [
            self._rows[each].name for each in listed if self.meaning(each) in said and each not in ticks
        ]
        self.latest = Reading(response.text, names, missed)
        return {"ticks": ticks, "offers": offers, "more": bool(points) and not offers}

    def _name_for(self, tag: str) -> str:
        """Return the name that a tag was first offered under, so that a person's wording stays."""
        return next((row.name for number, row in self._rows.items() if self.meaning(number) == tag), tag)

    def _best_quote(self, tag: str, quotes: list[list[int]]) -> list[int]:
        """Return the place of the longest quote that has this tag and no other, if there is one."""
        lengths = {}
        for place, (position, start, end) in enumerate(quotes):
            item = self.engine.items[position]
            own = self._tagged.responses[item.id]
            if any(each.text == item.text[start:end] and each.tags == (tag,) for each in own):
                lengths[place] = end - start
        return [max(lengths, key=lengths.__getitem__)] if lengths else []
