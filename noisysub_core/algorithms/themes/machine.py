"""Find, then count.

    repeat:
        draw a response at random, and ask which of the listed themes it says
        while finding: list what raters offer, and drop what looks rare or repeats another theme
    until the people have all been, every response is read, or Confident Sample has ruled on every listed theme
    choose the k commonest, or all above the share

Let f(S) be the mean number of a response's themes that S holds. A theme's marginal gain is then its share, or 0 if
S has its twin, and one answer is a 0/1 sample of the gain of every listed theme.
"""

from collections.abc import Collection, Iterator
from typing import Any

from ..base import Answer, Decision, Kind, Pending, Probe, Reason
from ..parts.replies import Reply
from ..parts.themes import FindsThemes, Theme, ThemeReport
from ..parts.visits import Visit
from ..problem import Problem
from ..theme_task import Passage
from .asking import Asker
from .contest import finding_answers
from .evidence import Evidence
from .reporting import Judgement


class FindThenCount(FindsThemes):
    """Its only decisions come at the end: one for each chosen theme, and one that says why it stopped.

    Each question's payload holds the list that it showed, so the counts follow from the questions and answers alone.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._evidence = Evidence(problem)
        self._asker = Asker(problem, self._evidence)
        self._accepted: list[int] = []

    def probes_for(self, visit: Visit, pending: Pending) -> Iterator[Probe]:
        return self._asker.probes(visit)

    def probes(self, pending: Pending) -> Iterator[Probe]:
        return self._asker.probes(Visit())

    def record(self, answer: Answer) -> None:
        """Ignore a rating, since it asks for none."""

    def record_theme(self, theme: Theme) -> None:
        self._evidence.add_theme(theme)

    def record_question(self, probe: Probe, rater: int) -> None:
        self._evidence.add_question(probe, rater)

    def record_skips(self, skips: Collection[tuple[Any, int]]) -> None:
        self._evidence.ledger.set_skips(skips)

    def record_reply(self, reply: Reply) -> None:
        self._evidence.add_reply(reply)

    def can_retract(self, rater: int) -> bool:
        return True

    def retract(self, rater: int) -> None:
        self._evidence.remove_latest_reply(rater)

    def decide(self) -> Decision | None:
        return self._next_decision(Reason.INTERVAL) if self._is_settled() else None

    def guess(self) -> Decision | None:
        return self._next_decision(Reason.LIMIT if self.ran_as_planned else Reason.ESTIMATE)

    def apply(self, decision: Decision) -> None:
        if decision.theme is not None:
            self._accepted.append(decision.theme)
            if decision.kind is Kind.ACCEPT and decision.item not in self.selected:
                self.selected.append(decision.item)
        self.ran_as_planned = decision.reason is Reason.LIMIT
        self.done = decision.kind is Kind.CLOSE

    def _is_settled(self) -> bool:
        """Return whether more answers could change nothing that was asked for."""
        ledger = self._evidence.ledger
        if self._asker.is_finding or not ledger.draws:
            return False
        is_exhausted = len(ledger.draws) >= self.problem.n - len(self.problem.absent)
        # People who were planned for go on to the end, since they were promised the work and narrow the ranges.
        if self.problem.people and not is_exhausted:
            return False
        listed, _ = self._evidence.contest.next_list(is_finding=False)
        if is_exhausted and self._asker.fresh_draw(listed) is None:
            return all(ledger.draws[number].skips for number in ledger.unread)
        judgement = self._judgement()
        has_a_bar = self.problem.theme_task.min_share is not None or bool(judgement.rivals)
        if self.problem.people or not listed or not set(listed) <= set(ledger.latest_list):
            return False
        if not has_a_bar:
            shares = (judgement.counted(number).share for number in listed)
            return all(share.upper - share.lower <= 2 * self.problem.epsilon for share in shares)
        return all(judgement.is_above(number) is not None for number in reversed(listed))

    def _judgement(self) -> Judgement:
        return Judgement(
            self.problem, self._evidence, self.ran_as_planned, self._accepted if self.done else None
        )

    def _next_decision(self, reason: Reason) -> Decision:
        judgement = self._judgement()
        number = next((number for number in judgement.chosen if number not in self._accepted), None)
        if number is None:
            return Decision(Kind.CLOSE, reason, 0, 0, self.draws)
        theme, share = self._evidence.themes[number], judgement.counted(number).share
        quote = judgement.quote(theme)
        figures = share.read, share.estimate, share.lower, share.upper, judgement.bar(theme.side)
        return Decision(
            Kind.ACCEPT if quote else Kind.MEASURE,
            reason,
            0,
            quote.item if quote else 0,
            *figures,
            theme=number,
        )

    @property
    def next_draw(self) -> int:
        return self._evidence.ledger.next_number

    def item_of(self, draw: int) -> int:
        return self._asker.item_of(draw)

    @property
    def draws(self) -> int:
        return len(self._evidence.ledger.draws)

    def quotes_for(self, number: int) -> list[Passage]:
        return self._judgement().likely_quotes(self._evidence.themes[number])

    def report(self) -> ThemeReport:
        return self._judgement().report(self._asker.is_finding and not self.done)

    @property
    def progress(self) -> float:
        whole = self.problem.budget or 4 * finding_answers(self.problem)
        return min(0.99, self._evidence.ledger.answered.bit_count() / min(whole, 2 * self.problem.n))
