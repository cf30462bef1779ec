"""What to ask a person next.

Most places in a sitting are regular, and take the next response of a random order. Every tenth is spare, for
whatever else is worth asking. So how many responses a person draws does not depend on what they say.
"""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from ..base import Probe, Slot
from ..parts.themes import MATCH, QUOTE, READ, SAME, UNREAD
from ..parts.visits import Visit
from ..problem import Problem
from . import quotes, tuning
from .contest import finding_answers
from .evidence import Evidence

SPARE_EVERY = 10
_MOST_DOUBLINGS = 20


class Asker:
    def __init__(self, problem: Problem, evidence: Evidence) -> None:
        self._problem = problem
        self._task = problem.theme_task
        self._evidence = evidence
        self._ledger = evidence.ledger

    @cached_property
    def _order(self) -> np.ndarray:
        # Unlike a Generator's, this stream is the same in every release of NumPy, and the audit replays it.
        return np.random.RandomState(divmod(self._problem.seed, 2**32)).permutation(self._problem.n)

    def item_of(self, draw: int) -> int:
        return int(self._order[draw % self._problem.n])

    @property
    def is_finding(self) -> bool:
        ledger = self._ledger
        if not self._task.find:
            return False
        read = ledger.answered.bit_count()
        has_read_all = ledger.next_number >= self._problem.n and 2 * len(ledger.unread) <= read
        return read < finding_answers(self._problem) and not has_read_all

    def fresh_draw(self, themes: list[int]) -> int | None:
        """Return the number of the next draw, or None once every response has been drawn for all these themes."""
        ledger, n = self._ledger, self._problem.n
        for number in range(ledger.next_number, ledger.next_number + n):
            item = self.item_of(number)
            if item in self._evidence.absent:
                continue
            if item not in ledger.draws_of or not all(ledger.was_drawn_for(item, theme) for theme in themes):
                return number
        return None

    def probes(self, visit: Visit) -> Iterator[Probe]:
        quota = self._problem.quota
        if (visit.had + 1) % SPARE_EVERY and not (quota and visit.had >= quota):
            yield from self._given_back(visit, regular=True)
            yield from self._drawn(regular=True)
        else:
            yield from self._for_a_spare_place(visit)
            yield from self._drawn(regular=False)
        yield from self._passed_on(visit)

    def _for_a_spare_place(self, visit: Visit) -> Iterator[Probe]:
        """Yield the other questions. They take turns at coming first, so that none is crowded out."""
        needs: list[Callable[[Visit], Iterator[Probe]]] = [
            self._same,
            self._passed_on,
            self._quote,
            self._second_reading,
        ]
        turn = (visit.had // SPARE_EVERY + (visit.rater or 0)) % len(needs)
        for need in needs[turn:] + needs[:turn]:
            yield from need(visit)

    def _match(self, draw: int, regular: bool) -> Probe:
        is_finding, item = self.is_finding, self.item_of(draw)
        is_late = self._ledger.answered.bit_count() >= tuning.LATE * finding_answers(self._problem)
        themes, counted = self._evidence.contest.next_list(is_finding, is_late)
        payload = {
            "draw": draw,
            "themes": sorted(themes),
            "counted": counted if regular else None,
            "finding": is_finding,
            "sentences": [list(span) for span in self._task.split(self._task.text_of(item))],
        }
        if earlier := self._ledger.draws.get(draw):
            payload["again"] = READ if earlier.readings else UNREAD
        return Probe(Slot(0, item), (), kind=MATCH, payload=payload)

    def _drawn(self, regular: bool) -> Iterator[Probe]:
        is_first_pass = self._ledger.next_number < self._problem.n - len(self._problem.absent)
        themes = [] if is_first_pass else self._evidence.contest.next_list(self.is_finding)[0]
        if (draw := self.fresh_draw(themes)) is not None:
            yield self._match(draw, regular)

    def _given_back(self, visit: Visit, regular: bool) -> Iterator[Probe]:
        """Yield the draws that were taken from their raters unanswered. One that is not retaken widens every range."""
        for number in sorted(visit.given_back & self._ledger.unread):
            draw = self._ledger.draws[number]
            if regular == (draw.is_regular and not draw.skips) and (
                not draw.skips or draw.asked[-1] == visit.rater
            ):
                yield self._match(number, regular)

    def _passed_on(self, visit: Visit) -> Iterator[Probe]:
        """Yield the responses that others skipped."""
        yield from self._given_back(visit, regular=False)
        for number in sorted(self._ledger.unread):
            draw = self._ledger.draws[number]
            is_free = draw.skips >= len(set(draw.asked)) or (draw.skips and number in visit.given_back)
            if is_free and draw.skips < tuning.MOST_TRIES and visit.rater not in draw.asked:
                yield self._match(number, regular=False)

    def _second_reading(self, visit: Visit) -> Iterator[Probe]:
        ledger, (fewest, most) = self._ledger, tuning.SECOND_READINGS_BETWEEN
        wanted = min(most, max(fewest, tuning.SECOND_READINGS * len(ledger.draws)))
        if self._problem.people == 1 or self._evidence.second_readings >= wanted:
            return
        shown = self._evidence.shown_to[visit.rater]
        # The latest were read against most of the present list.
        for number, draw in reversed(ledger.draws.items()):
            if draw.readings and draw.readings[0].shown and len(draw.asked) == 1 and draw.item not in shown:
                yield self._match(number, regular=False)
                return

    @property
    def _odds_worth_asking(self) -> float:
        """The least odds of being twins that a question is spent on. Careful raters seldom offer a twin."""
        answers = self._evidence.same_answers
        misses = min(max(0, answers[False] - tuning.MISSES_A_TWIN * answers[True]), _MOST_DOUBLINGS)
        return min(tuning.MOST_ASKING_ODDS, tuning.ASKING_ODDS * 2.0**misses)

    def _same(self, visit: Visit) -> Iterator[Probe]:
        """Yield a question about the pair whose being twins is most in doubt, and matters most."""
        contest, twins = self._evidence.contest, self._evidence.twins
        leaders = [number for number in self._ledger.latest_list if number in contest.beliefs]
        least = self._odds_worth_asking
        doubts: dict[int, list[tuple[float, int]]] = {}
        for number in dict.fromkeys([*leaders, *contest.ranked[: 2 * len(leaders)], *contest.folded]):
            theme = contest.themes[number]
            if theme.apart or number in contest.kept:
                continue
            for leader in leaders:
                asked = self._evidence.asked_same.get((min(number, leader), max(number, leader)), [])
                if leader == number or visit.rater in asked or len(asked) >= tuning.MOST_SAME_VOTES:
                    continue
                if least < (odds := twins.odds(theme, contest.themes[leader])) < tuning.SURE_ODDS:
                    doubts.setdefault(number, []).append((odds / (1 + odds) ** 2, leader))
        if doubts:
            number = max(doubts, key=lambda each: max(doubts[each]))
            options = sorted(
                leader for _, leader in sorted(doubts[number], reverse=True)[: tuning.SAME_OPTIONS]
            )
            passage = contest.themes[number].passage
            slot = Slot(0, passage.item if passage else 0)
            yield Probe(slot, (), kind=SAME, payload={"theme": number, "options": options})

    def _quote(self, visit: Visit) -> Iterator[Probe]:
        ledger, contest = self._ledger, self._evidence.contest
        for number in reversed([each for each in contest.choice() if each in ledger.latest_counted]):
            if self._evidence.asked_quote[number] or ledger.ticked[number].bit_count() < tuning.QUOTE_OPTIONS:
                continue
            ticked, read = ledger.items_in(ledger.ticked[number]), ledger.items_in(ledger.read[number])
            found = quotes.candidates(self._task, contest.themes[number], ticked, read)
            options = [list(each) for each in found if each.item not in self._evidence.absent][
                : tuning.QUOTE_OPTIONS
            ]
            if len(options) > 1:
                yield Probe(
                    Slot(0, options[0][0]), (), kind=QUOTE, payload={"theme": number, "quotes": options}
                )
