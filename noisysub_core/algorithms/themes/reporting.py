"""Where every theme stands: its share, its bar, Confident Sample's ruling and its quote."""

from collections.abc import Mapping, Sequence
from functools import cached_property, reduce
from operator import or_

from ...confidence.confident_sample import side_of_threshold
from ..parts.themes import Agreement, Place, Role, Theme, ThemeReport, ThemeStanding
from ..problem import Problem
from ..theme_task import Passage
from . import quotes
from .evidence import Evidence
from .ledger import Draws, Ledger
from .ranges import Counted, Ranges

#: The places whose themes are worth the search for a quote.
_QUOTED = (Place.CHOSEN, Place.ASIDE, Place.LISTED)
#: No theme has this number, so its count is empty.
_NO_THEME = 0


def agreement_in(ledger: Ledger) -> Agreement:
    responses = both = one = neither = 0
    for number in ledger.read_twice:
        first, *later = ledger.draws[number].readings
        second = next((reading for reading in later if reading.rater != first.rater), None)
        if second and (shown := set(first.shown) & set(second.shown)):
            responses += 1
            both += len(first.ticks & second.ticks)
            one += len(shown & (first.ticks ^ second.ticks))
            neither += len(shown - first.ticks - second.ticks)
    return Agreement(responses, both, one, neither)


class Judgement:
    """What the evidence says at one moment. It works a range out only when that is asked for."""

    def __init__(
        self, problem: Problem, evidence: Evidence, as_planned: bool, chosen: Sequence[int] | None = None
    ) -> None:
        """Judge the themes. `chosen` is the stored choice of a study that has finished."""
        self._problem = problem
        self._task = problem.theme_task
        self._evidence = evidence
        self._ledger = evidence.ledger
        self._contest = evidence.contest
        self._as_planned = as_planned
        self._stored_choice = chosen
        self._ranges = Ranges(problem, evidence.ledger)
        self._counted: dict[int, Counted] = {}
        self._bars: dict[str | None, float] = {}

    def counted(self, number: int) -> Counted:
        if not self._ledger.listed.get(number):
            # A hall offers thousands that are never listed, and they all have the same empty count.
            number = _NO_THEME
        if number not in self._counted:
            merged = self._contest.merged.get(number, [])
            self._counted[number] = self._ranges.of_theme(number, merged, self._as_planned)
        return self._counted[number]

    def _estimate(self, number: int) -> float:
        return self.counted(number).share.estimate

    @cached_property
    def chosen(self) -> list[int]:
        """The chosen themes, by side and then by share."""
        choice = self._stored_choice
        if choice is None:
            choice = self._contest.choice()
            if (least := self._task.min_share) is not None:
                choice = [n for n in choice if self._is_listed(n) and self._estimate(n) >= least]
            else:
                choice = self._with_ticks_first(choice)
        sides = [None, *self._task.sides]
        return sorted(
            choice, key=lambda n: (sides.index(self._evidence.themes[n].side), -self._estimate(n), n)
        )

    def _with_ticks_first(self, choice: Sequence[int]) -> list[int]:
        """Return the choice, with each theme whose count has no tick giving way to a listed rival whose count has.

        The contest also weighs ticks from before a count began, so it can favour a theme that is reported as 0%.
        """
        themes, places = self._evidence.themes, list(choice)
        for place, number in enumerate(choice):
            if not self._estimate(number):
                rivals = (
                    rival
                    for rival in self._contest.ranked
                    if rival not in places
                    and themes[rival].side == themes[number].side
                    and self._is_listed(rival)
                    and self._estimate(rival)
                )
                places[place] = next(rivals, number)
        return places

    def _is_listed(self, number: int) -> bool:
        return number in self._ledger.latest_list and self.counted(number).share.read > 0

    @cached_property
    def rivals(self) -> list[int]:
        """The themes on the list that are neither chosen nor set aside."""
        listed = set(self._ledger.latest_list)
        return [number for number in self._contest.ranked if number in listed and number not in self.chosen]

    def bar(self, side: str | None) -> float:
        if side not in self._bars:
            self._bars[side] = self._bar(side)
        return self._bars[side]

    def _bar(self, side: str | None) -> float:
        if self._task.min_share is not None:
            return self._task.min_share
        themes = self._evidence.themes
        last = min((self._estimate(n) for n in self.chosen if side in (None, themes[n].side)), default=0.0)
        rival = next((self._estimate(n) for n in self.rivals if side in (None, themes[n].side)), 0.0)
        return (last + min(last, rival)) / 2

    def is_above(self, number: int) -> bool | None:
        """Return Confident Sample's ruling on a theme against its bar, or None if it needs more answers.

        Near the bar a ruling can point away from the estimate, by which themes are chosen. That one settles nothing:
        a theme that is left out must be shown to be roughly below.
        """
        share, bar = self.counted(number).share, self.bar(self._evidence.themes[number].side)
        looks_above = number in self.chosen or share.estimate > bar
        ruling = side_of_threshold(share.lower, share.upper, bar, self._problem.epsilon, looks_above)
        has_a_bar = self._problem.k or self._task.min_share is not None
        return ruling if share.read and has_a_bar and ruling == looks_above else None

    def _place(self, theme: Theme) -> Place:
        number = theme.number
        if number in self.chosen:
            return Place.CHOSEN
        if theme.role is Role.REMOVED:
            return Place.REMOVED
        if theme.merged_into is not None or number in self._contest.folded:
            return Place.FOLDED
        if theme.role is Role.ASIDE:
            return Place.ASIDE
        if number in self._ledger.latest_list or theme.role is Role.WANTED:
            return Place.LISTED
        return Place.DROPPED if self._ledger.listed[number] else Place.WAITING

    def quote(self, theme: Theme, search: bool = True) -> Passage | None:
        """Return the quote with most votes, or else the sentence that was offered, or else the likeliest."""
        absent = self._evidence.absent
        votes: Mapping[Passage, int] = self._evidence.quote_votes.get(theme.number) or {}
        # Ties go by position, since the order of the votes would depend on what was undone.
        voted = sorted(filter(votes.get, votes), key=lambda passage: (-votes[passage], passage))
        known = next((each for each in (*voted, theme.passage) if each and each.item not in absent), None)
        if known or not search:
            return known
        return next(iter(self.likely_quotes(theme)), None)

    def likely_quotes(self, theme: Theme) -> list[Passage]:
        counted = self.counted(theme.number)
        ticked, read = self._ledger.items_in(counted.ticked), self._ledger.items_in(counted.read)
        return quotes.candidates(self._task, theme._replace(passage=None), ticked, read)

    def _standing(self, theme: Theme) -> ThemeStanding:
        number, place = theme.number, self._place(theme)
        counted, is_quoted = self.counted(number), place in _QUOTED
        # The researcher may put a dropped theme in the result.
        may_be_shown = is_quoted or place is Place.DROPPED
        return ThemeStanding(
            number=number,
            side=theme.side,
            place=place,
            share=counted.share,
            bar=self.bar(theme.side),
            above=self.is_above(number) if place in (Place.CHOSEN, Place.LISTED) else None,
            quote=self.quote(theme, search=is_quoted),
            ticked=self._ledger.items_in(counted.ticked) if may_be_shown else (),
            read=self._ledger.items_in(counted.read) if may_be_shown else (),
            unread=self._ledger.items_in(counted.unread) if may_be_shown else (),
            folded_into=(theme.merged_into or self._contest.folded.get(number))
            if place is Place.FOLDED
            else None,
        )

    def _ticked_any(self, numbers: Sequence[int]) -> Draws:
        return reduce(or_, (self._ledger.ticked[number] for number in numbers), 0)

    def report(self, is_finding: bool) -> ThemeReport:
        ledger, themes = self._ledger, self._evidence.themes
        rest = [t for t in themes.values() if t.number not in self.chosen and self._evidence.has_support(t)]
        standings = [self._standing(themes[number]) for number in self.chosen]
        order = {place: rank for rank, place in enumerate(Place)}
        standings += sorted(
            map(self._standing, rest), key=lambda each: (order[each.place], -each.share.estimate)
        )
        everything = ledger.drawn
        lately = ledger.settled if ledger.settled & ledger.answered else everything
        shown = [each.number for each in standings if each.place in (Place.CHOSEN, Place.ASIDE)]
        covering = shown + [each.number for each in standings if each.folded_into in shown]
        sides = {
            side: self._ticked_any([t.number for t in themes.values() if t.side == side])
            | ledger.offered_on[side]
            for side in self._task.sides
        }
        responses_read = frozenset(ledger.items_in(ledger.answered))
        return ThemeReport(
            themes=tuple(standings),
            is_finding=is_finding,
            read=len(responses_read),
            skipped=sum(bool(ledger.draws[number].skips) for number in ledger.unread),
            unlisted=self._ranges.of_mark(lately, ledger.says_more),
            uncovered=ledger.items_in(lately & ledger.answered & ~self._ticked_any(covering)),
            sides={side: self._ranges.of_mark(everything, ticked) for side, ticked in sides.items()},
            agreement=agreement_in(ledger),
            responses_read=responses_read,
            lately_read=len(set(ledger.items_in(lately & ledger.answered))),
        )
