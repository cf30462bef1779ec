"""The one verdict on a study: what is certified, what is estimated and the caveats.

Every page, export and call shows this, and the audit works it out again from the ratings alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..algorithms.base import Algorithm, Decision, Kind, Reason
from ..algorithms.parts.auditing import Auditable, findings_of
from ..algorithms.parts.certifying import Certifying
from ..algorithms.registry import entry
from ..algorithms.traits import SizeGuarantee
from ..crowd.check_records import records_in
from ..store import journal, ratings
from ..store.rows import RatingRow, Status
from ..study.engine import Engine
from ..study.replay import reassessed, still_holds
from ..study.settings import Mode, Settings
from ..study.state import State, decision_of, new_algorithm
from ..study.transactions import reads
from ..wording import counted, some_of
from . import claims
from .caveats import WITHOUT_ITEMS, about_raters, caveats_of
from .codes import Code
from .theme_claim import theme_claim
from .theme_views import ThemesView, themes_of


@dataclass(frozen=True)
class Verdict:
    #: What is certified of the picks, or why nothing is.
    claim: str
    #: What kind of claim it is, and then a code for each remark on it and each caveat.
    codes: tuple[Code, ...]
    #: The part of the claim that says what is certified, with the error rate. Empty if nothing is.
    promise: str = ""
    #: What follows for the summary as a whole.
    bound: str = ""
    #: The ε that the ratings certify of the whole summary; None until it is finished, and when there is none.
    epsilon: float | None = None
    #: The share of the best summary's worth that the ratings show it to have, where they show one.
    share: float | None = None
    #: The picks that have the guarantee at the study's own ε.
    certified: tuple[int, ...] = ()
    assumptions: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()
    #: Something was certified, and is no longer.
    withdrawn: bool = False
    #: The only items that the certified picks were compared with. Empty where a certificate covers them all.
    shortlist: tuple[int, ...] = ()
    #: For a study that drafts: the items that no counted rating is about, leaving out pinned and removed ones.
    unrated: int = 0
    #: It has a draft, and no rating.
    is_guess: bool = False
    #: How many of the counted ratings came from programs.
    by_programs: int = 0

    @property
    def is_sound(self) -> bool:
        """Whether all that was asked for is certified, with nothing against it. Only then may it look a success."""
        return self.codes in ((Code.CERTIFIED,), (Code.SHARES_COUNTED,))

    @property
    def text(self) -> str:
        """The claim with its bound and its caveats, without which it must not be shown."""
        return _joined(self.claim, self.bound, *self.caveats)


class Basis(NamedTuple):
    """The current acceptances, with the figures that the counted ratings give them."""

    picks: list[Decision]
    all_hold: bool
    #: With all the current decisions applied.
    algorithm: Algorithm


def recount(engine: Engine, state: State, counted: Sequence[RatingRow]) -> Basis:
    """Return the decisions as the counted ratings support them, trusting no stored figure or mark."""
    algorithm = new_algorithm(engine.settings, engine.items)
    picks: list[Decision] = []
    in_force = {row.id for row in state.in_force}
    for row, again in reassessed(engine.settings, engine.items, state.decisions, counted):
        if row.id not in in_force:
            again = decision_of(row)
        elif again is None or not still_holds(row, again):
            return Basis(picks, False, algorithm)
        algorithm.apply(again)
        if again.kind is Kind.ACCEPT:
            picks.append(again)
    return Basis(picks, True, algorithm)


def _basis(engine: Engine) -> Basis:
    """Return the decisions to judge by, recounted if the study is finished and has lost ratings.

    Stored figures are those of their time, and matter only to a finished study's ε and share.
    """
    all_hold = not engine.state.broken
    if all_hold and engine.state.finished and ratings.no_longer_counted(engine.db, engine.id):
        return recount(engine, engine.state, ratings.counted(engine.db, engine.id))
    picks = [decision_of(row) for row in engine.state.decisions if row.kind == Kind.ACCEPT]
    return Basis(picks, all_hold, engine.state.algorithm)


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _nothing_because(settings: Settings, state: State, basis: Basis) -> Verdict | None:
    if settings.mode is Mode.PRACTICE:
        return Verdict(
            "This is a practice study: one rater may answer many times, so nothing is guaranteed.",
            (Code.PRACTICE,),
        )
    if entry(settings.algorithm).guarantee is None:
        return Verdict(
            "This algorithm takes a single rating as the truth, so nothing is guaranteed.",
            (Code.TRUSTS_ONE_RATING,),
        )
    if not basis.all_hold:
        return Verdict(
            "The guarantee is withdrawn: some choices were settled with ratings that have since been excluded, and "
            "the remaining ratings do not prove them. Reopening the study, under Raters, makes them again.",
            (Code.NEEDS_EXCLUDED_RATINGS,),
            withdrawn=True,
        )
    # A crowd's intervals show only that it is inconsistent. A panel's show by how much.
    if findings_of(state.algorithm).contradictions and not settings.panel:
        return Verdict(
            "The guarantee is withdrawn: the ratings break an assumption that it rests on.",
            (Code.ASSUMPTION_BROKEN,),
            withdrawn=True,
        )
    if state.finished and findings_of(basis.algorithm).could_pass_for_done and not state.estimated:
        return Verdict(
            "The study stopped a round too soon for so large an α, so nothing is guaranteed.",
            (Code.STOPPED_A_ROUND_SHORT,),
        )
    return None


def _after_pins(settings: Settings) -> str:
    if not settings.start_with:
        return ""
    return " after the pinned one" if len(settings.start_with) == 1 else " after the pinned ones"


def _too_wide(why: str, epsilon: float) -> Verdict:
    return Verdict(
        f"{why} to guarantee anything: the ratings certify only ε = {epsilon:.3g}, which nearly any choice meets.",
        (Code.TOO_WIDE,),
    )


def _while_drafting(settings: Settings, algorithm: Certifying) -> Verdict:
    pinned = len(algorithm.problem.pinned)
    count, k = algorithm.certified - pinned, algorithm.problem.k - pinned
    if not count:
        now, what = ("", "summary") if algorithm.done else (" yet", "draft")
        return Verdict(
            f"Nothing is certified{now}: the {what} is the best estimate from the ratings.",
            (Code.ESTIMATES_ONLY,),
        )
    if claims.says_nothing(settings, algorithm.problem.n, settings.epsilon):
        return _too_wide("The margin is too wide", settings.epsilon)
    picks = "the first pick" if count == 1 else f"each of the first {count} picks"
    picks += _after_pins(settings)
    promise = _joined(
        claims.about_picks(settings, settings.epsilon, picks, bool(algorithm.shortlist)),
        claims.about_error_rate(settings),
    )
    return Verdict(
        _joined(claims.about_part(count, k), promise),
        (Code.PARTLY_CERTIFIED,),
        promise,
        certified=tuple(algorithm.selected[pinned : pinned + count]),
        assumptions=(claims.DIMINISHING, *claims.about_raters(settings, drafts=True)),
    )


def _epsilon_reached(settings: Settings, state: State, basis: Basis) -> float | None:
    epsilon = findings_of(basis.algorithm).certified_epsilon if state.estimated else settings.epsilon
    # Any gain that was bounded from an earlier answer may be out by as much as the panel was seen to be.
    excess = max(findings_of(state.algorithm).contradictions.values(), default=0.0)
    widening = excess * (
        basis.algorithm.problem.n / 3 if settings.by_cost else (1 - (settings.alpha or 0)) / 2
    )
    return None if epsilon is None else epsilon + widening


def _claim_at(settings: Settings, state: State, basis: Basis, epsilon: float) -> Verdict:
    promised, n = entry(settings.algorithm).guarantee, basis.algorithm.problem.n
    picks, share, code = basis.picks, None, Code.CERTIFIED
    if not isinstance(promised, SizeGuarantee):
        claim, bound = (
            claims.about_keeping(settings, n, epsilon),
            claims.about_value_after_costs(settings, epsilon),
        )
    elif not promised.holds_for_each_pick:
        code, bound = Code.WHOLE_SUMMARY_ONLY, ""
        claim = f"This algorithm promises nothing of any one pick. {claims.about_value(promised, settings, epsilon)}"
    else:
        shortlisted = isinstance(state.algorithm, Certifying) and bool(state.algorithm.shortlist)
        claim = claims.about_picks(settings, epsilon, f"each pick{_after_pins(settings)}", shortlisted)
        bound = claims.about_value(promised, settings, epsilon, shortlisted)
        bounds = map(basis.algorithm.pick_bounds, picks) if isinstance(basis.algorithm, Auditable) else ()
        known = list(filter(None, bounds))
        if state.finished and known and len(known) == len(picks):
            share = claims.supported_share(known, settings.k or 0)
            bound = f"{claims.about_supported_share(share, settings)} {bound}"
    settled = tuple(decision.item for decision in picks if decision.reason is not Reason.ESTIMATE)
    if isinstance(state.algorithm, Certifying):
        # A change may have set earlier acceptances aside.
        settled = tuple(state.algorithm.selected[len(settings.start_with) :])
    claim = _joined(claim, claims.about_error_rate(settings))
    if findings_of(state.algorithm).contradictions:
        # The bounds on the whole summary need diminishing returns itself.
        worst_seen = "No answer is more inconsistent than the worst that was seen."
        return Verdict(claim, (code,), claim, assumptions=(worst_seen,))
    raters = claims.about_raters(settings, entry(settings.algorithm).certifies)
    assumptions = (claims.DIMINISHING, claims.ADDITIVE, *raters)
    return Verdict(claim, (code,), claim, bound, share=share, certified=settled, assumptions=assumptions)


def _guarantee(settings: Settings, state: State, basis: Basis) -> Verdict:
    if nothing := _nothing_because(settings, state, basis):
        return nothing
    algorithm = state.algorithm
    if isinstance(algorithm, Certifying) and algorithm.certified < algorithm.problem.k:
        return _while_drafting(settings, algorithm)
    epsilon = _epsilon_reached(settings, state, basis)
    if epsilon is None:
        return Verdict("Estimates completed the summary, so nothing is guaranteed.", (Code.ESTIMATES_ONLY,))
    is_contradicted = bool(findings_of(algorithm).contradictions)
    reached = epsilon if state.finished else None
    if claims.says_nothing(settings, algorithm.problem.n, epsilon):
        why = "Too few ratings" if state.estimated else "The margin is too wide"
        why = "The answers are too inconsistent" if is_contradicted else why
        return replace(_too_wide(why, epsilon), epsilon=reached)
    verdict = _claim_at(settings, state, basis, epsilon)
    claim, codes = verdict.claim, verdict.codes
    if not state.finished:
        when = (
            "If it is done before its ratings run out" if settings.most_ratings else "When the study is done"
        )
        claim, codes = f"{when}: {claim[0].lower()}{claim[1:]}", (Code.PROSPECTIVE,)
    if state.estimated or is_contradicted:
        why = "Some choices rest on estimates" if state.estimated else "The answers are not quite consistent"
        if epsilon > settings.epsilon:
            why += f", so the claim is weaker than was aimed for (ε = {epsilon:.3g} in place of {settings.epsilon:.3g})"
        claim = f"{why}. {claim}"
        codes = (Code.WEAKENED,) if state.finished else codes
    return replace(verdict, claim=claim, codes=codes, epsilon=reached)


def _about_ending(state: State) -> str:
    """Return why the study stopped before it was done, or nothing if it did not."""
    if state.head.status != Status.ENDED:
        return ""
    return (
        "The study was ended early."
        if state.budget_left > 0
        else "The study ended early: its budget ran out."
    )


def judge(settings: Settings, state: State, basis: Basis) -> Verdict:
    """Return the verdict without its caveats."""
    verdict = _guarantee(settings, state, basis)
    if isinstance(state.algorithm, Certifying):
        verdict = _with_reach(verdict, settings, state, state.algorithm)
    if ending := _about_ending(state):
        verdict = replace(
            verdict, claim=f"{ending} {verdict.claim}", codes=(*verdict.codes, Code.ENDED_EARLY)
        )
    return verdict


def _with_reach(verdict: Verdict, settings: Settings, state: State, algorithm: Certifying) -> Verdict:
    """Add which items a draft's certificate is about, and how many nobody has rated."""
    problem, rated = algorithm.problem, algorithm.rated_items()
    unrated = problem.n - len(rated.union(problem.pinned, problem.absent))
    if not (rated or verdict.certified):
        opening = claims.before_any_rating(state.content_features is not None, bool(problem.pinned))
        rest = verdict.claim if settings.practice else "Nothing is certified."
        return replace(verdict, claim=f"{opening} {rest}", unrated=unrated, is_guess=True)
    shortlist = tuple(algorithm.shortlist) if verdict.certified else ()
    items, sentences = problem.n - len(problem.absent), [verdict.claim]
    if verdict.certified:
        sentences.append(claims.about_reach(items, len(shortlist), len(settings.removed), bool(unrated)))
    if unrated:
        sentences.append(claims.about_unrated(items, unrated))
    return replace(verdict, claim=" ".join(sentences), shortlist=shortlist, unrated=unrated)


def _on_themes(engine: Engine, view: ThemesView) -> tuple[Verdict, dict[Code, str]]:
    """Return the verdict on a study of themes without its caveats, and those that only such a study can have."""
    settings, state = engine.settings, engine.state
    if settings.practice:
        return Verdict("This is a practice study, so nothing is guaranteed.", (Code.PRACTICE,)), {}
    people = ratings.people_counted(engine.db, engine.id)
    found = theme_claim(settings, view, people, len(engine.items) - len(settings.removed), state.finished)
    ending = _about_ending(state)
    codes = (found.code, Code.ENDED_EARLY) if ending else (found.code,)
    claim = _joined(ending, found.promise, *found.remarks)
    return Verdict(claim, codes, found.promise, assumptions=found.assumptions), found.caveats


class Departure(NamedTuple):
    """How an edited result differs from the study's own, in the ways that bear on the claim."""

    swapped_in: int
    taken_out: int
    is_reordered: bool = False
    trimmed: int = 0


def _about_the_edit(departure: Departure, noun: str) -> str:
    deeds = []
    if departure.swapped_in:
        deeds.append(f"put in {counted(departure.swapped_in, noun)} that the study did not choose")
    if departure.taken_out > departure.swapped_in:
        deeds.append(f"took out {departure.taken_out} that it chose")
    if departure.is_reordered:
        deeds.append("changed the order")
    if departure.trimmed:
        deeds.append(f"trimmed {counted(departure.trimmed, 'text')}")
    return f"The researcher {some_of(deeds)}."


def on_edited_themes(verdict: Verdict, departure: Departure) -> Verdict:
    """Return the verdict on a result in which the researcher may have swapped themes."""
    if not any(departure):
        return verdict
    claim = _joined(
        verdict.claim,
        _about_the_edit(departure, "theme"),
        "Each theme shown has its own count and range, but what is said of the choice is about the study's own.",
    )
    fair = "The researcher chose themes for what they mean, and not for their counts."
    assumptions = verdict.assumptions and (*verdict.assumptions, fair)
    return replace(verdict, claim=claim, codes=(*verdict.codes, Code.EDITED), assumptions=assumptions)


def on_edited_picks(
    verdict: Verdict, departure: Departure, certified: Sequence[int], settings: Settings, ratings: int
) -> Verdict:
    """Return the verdict on an edited summary. `certified` are the picks that still stand as they were certified."""
    if not any(departure):
        return verdict
    edited, verdict = (
        _about_the_edit(departure, "pick"),
        replace(verdict, codes=(*verdict.codes, Code.EDITED)),
    )
    if not verdict.promise:
        return replace(verdict, claim=_joined(edited, verdict.claim))
    if verdict.by_programs:
        edited = _joined(claims.about_programs(verdict.by_programs, ratings), edited)
    verdict = replace(verdict, bound="", epsilon=None, share=None, certified=tuple(certified))
    if not certified:
        claim = f"{edited} Nothing is certified of the summary as edited."
        return replace(verdict, claim=claim, promise="", assumptions=(), shortlist=())
    keeps = counted(len(certified), "pick keeps its certificate", "picks keep their certificates")
    which = "this pick" if len(certified) == 1 else "each of these picks"
    promise = _joined(
        claims.about_picks(settings, settings.epsilon, which, bool(verdict.shortlist)),
        claims.about_error_rate(settings),
    )
    rest = f"Nothing is claimed of the picks from the first edit on, or of the whole summary. Before it, {keeps}."
    return replace(verdict, claim=_joined(edited, rest, promise), promise=promise)


def without_items(verdict: Verdict) -> Verdict:
    """Return the verdict on a study of ratings for an audience, who must not learn of other items or of any id."""
    codes = [code for code in verdict.codes if code is not Code.EDITED]
    # The caveats' codes come last, in their order.
    pairs = zip(codes[len(codes) - len(verdict.caveats) :], verdict.caveats, strict=True)
    return replace(verdict, caveats=tuple(WITHOUT_ITEMS.get(code, caveat) for code, caveat in pairs))


def _worked_out(engine: Engine) -> Verdict:
    settings, records = engine.settings, records_in(engine.db, engine.id)
    themes = themes_of(engine)
    verdict, caveats = (
        _on_themes(engine, themes) if themes else (judge(settings, engine.state, _basis(engine)), {})
    )
    if verdict.assumptions and any(
        row.former_wording != "{}" for row in journal.changes(engine.db, engine.id)
    ):
        verdict = replace(verdict, assumptions=(*verdict.assumptions, claims.SAME_MEANING))
    if by_programs := ratings.counted_from_programs(engine.db, engine.id):
        claim = f"{claims.about_programs(by_programs, engine.state.ratings)} {verdict.claim}"
        verdict = replace(verdict, claim=claim, by_programs=by_programs)
    if themes:
        caveats |= about_raters(engine.db, engine.id, settings, records)
    else:
        claimed = (verdict.epsilon or settings.epsilon) if verdict.promise else None
        caveats = caveats_of(engine.db, engine.id, settings, engine.items, engine.state, records, claimed)
        if verdict.assumptions and settings.k != 1 and not any(record.repeats.answered for record in records):
            verdict = replace(verdict, assumptions=(*verdict.assumptions, claims.UNMEASURED))
    return replace(verdict, codes=(*verdict.codes, *caveats), caveats=tuple(caveats.values()))


@reads
def verdict_of(engine: Engine) -> Verdict:
    return engine.state.remembered("verdict", lambda: _worked_out(engine))
