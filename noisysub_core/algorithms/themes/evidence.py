"""All that raters and the researcher have said about the themes."""

from collections import Counter, defaultdict
from itertools import islice

from ..base import Probe
from ..parts.replies import Reply
from ..parts.themes import MATCH, QUOTE, READ, SAME, Role, Theme
from ..problem import Problem
from ..theme_task import Passage
from . import tuning
from .contest import Contest
from .ledger import Ledger, Reading
from .twins import Twins


def _reading(reply: Reply) -> Reading:
    answer, payload = reply.answer, reply.probe.payload
    offered = tuple(offer["side"] for offer in answer["offers"])
    ticks, says_more = frozenset(answer["ticks"]), bool(offered) or answer["more"]
    return Reading(
        reply.rater, tuple(payload["themes"]), ticks, offered, says_more, payload["counted"] is not None
    )


def _is_edited(theme: Theme) -> bool:
    return theme.role is not Role.OFFERED or theme.merged_into is not None


class Evidence:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.absent = frozenset(problem.absent)
        self.ledger = Ledger()
        self.twins = Twins(self.ledger)
        self.themes: dict[int, Theme] = {}
        self.quote_votes: defaultdict[int, Counter[Passage]] = defaultdict(Counter)
        #: Who has been asked about each pair of themes, and for each theme's quote, whether they answered or not.
        self.asked_same: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
        self.asked_quote: defaultdict[int, list[int]] = defaultdict(list)
        #: The responses that each person has been shown.
        self.shown_to: defaultdict[int | None, set[int]] = defaultdict(set)
        self.second_readings = 0
        #: How many answers to "same theme?" found a twin (True), and how many found none.
        self.same_answers: Counter[bool] = Counter()
        self._replies: dict[int, Reply] = {}
        self._replies_by: defaultdict[int | None, list[Reply]] = defaultdict(list)
        #: The themes that have been on a list, and those that the researcher has given a role or merged.
        self._shown: set[int] = set()
        self._edited: set[int] = set()
        self._last_number = 0
        self._contest: Contest | None = None

    def add_theme(self, theme: Theme) -> None:
        former = self.themes.get(theme.number)
        self.twins.add_name(theme.name, former.name if former else None)
        self.themes[theme.number] = theme
        self._last_number = max(self._last_number, theme.number)
        (self._edited.add if _is_edited(theme) else self._edited.discard)(theme.number)
        self._contest = None

    @property
    def _listing(self) -> tuple[object, ...]:
        """What the contest's ranking and folding take from the questions."""
        return self.ledger.latest_list, set(self.ledger.latest_counted), bool(self.ledger.settled)

    def add_question(self, probe: Probe, rater: int) -> None:
        payload, item = probe.payload, probe.slot.item
        if probe.kind == MATCH and item not in self.absent:
            self.second_readings += payload.get("again") == READ
            before = self._listing
            self.ledger.add_question(item, payload, rater)
            if self._listing != before:
                self._contest = None
            self.shown_to[rater].add(item)
            self._shown.update(payload["themes"])
        elif probe.kind == SAME:
            for other in payload["options"]:
                self.asked_same[min(other, payload["theme"]), max(other, payload["theme"])].append(rater)
        elif probe.kind == QUOTE:
            self.asked_quote[payload["theme"]].append(rater)

    def add_reply(self, reply: Reply) -> None:
        self._replies[reply.id] = reply
        self._replies_by[reply.rater].append(reply)
        self._enter(reply, adding=True)

    def remove_latest_reply(self, rater: int) -> None:
        reply = self._replies_by[rater].pop()
        del self._replies[reply.id]
        self._enter(reply, adding=False)

    def _enter(self, reply: Reply, adding: bool) -> None:
        payload, ticks = reply.probe.payload, reply.answer["ticks"]
        if reply.probe.kind == QUOTE:
            for tick in ticks:
                self.quote_votes[payload["theme"]][Passage(*payload["quotes"][tick])] += 1 if adding else -1
        elif reply.probe.kind == SAME:
            self.same_answers[bool(ticks)] += 1 if adding else -1
            for other in payload["options"]:
                self.twins.vote(payload["theme"], other, other in ticks, adding)
        elif self.ledger.has_draw_for(payload, reply.rater):
            (self.ledger.add_reading if adding else self.ledger.remove_reading)(
                payload["draw"], _reading(reply)
            )
        self._contest = None

    def has_support(self, theme: Theme) -> bool:
        """Return whether a theme outlasts any undo or exclusion of the answer that offered it."""
        is_offered = theme.offered_in in self._replies and not (
            theme.passage and theme.passage.item in self.absent
        )
        return is_offered or _is_edited(theme) or bool(self.ledger.ticked[theme.number])

    @property
    def contest(self) -> Contest:
        if self._contest is None:
            self._contest = Contest(self._problem, self.ledger, self.twins, self._worth_ranking())
        return self._contest

    def _is_running(self, number: int) -> bool:
        theme = self.themes.get(number)
        return theme is not None and theme.role is not Role.REMOVED and self.has_support(theme)

    def _worth_ranking(self) -> dict[int, Theme]:
        """Return the themes that have a chance, without going through the thousands that a hall offers."""
        ledger = self.ledger
        numbers = {*ledger.latest_list, *(number for number in self._shown if ledger.ticked[number])}
        for number in filter(self._is_running, self._edited):
            numbers.update(filter(None, (number, self.themes[number].merged_into)))
        if not (ledger.settled and ledger.latest_list):
            latest = filter(self._is_running, range(self._last_number, 0, -1))
            numbers.update(islice(latest, tuning.WAITING_OFFERS))
        worth = {number: self.themes[number] for number in sorted(numbers) if self._is_running(number)}
        self.twins.ticked_beside.clear()
        for theme in worth.values():
            if offer := self._replies.get(theme.offered_in or 0):
                self.twins.ticked_beside[theme.number] = frozenset(offer.answer["ticks"])
        return worth
