"""A methods paragraph for a paper or report."""

from ..algorithms.registry import entry
from ..crowd.quality import Quality, quality_of
from ..store.rows import Status
from ..study.record import StudyRecord
from ..study.settings import Mode, Settings
from ..study.theme_plan import ThemePlan
from ..version import __version__
from ..wording import counted, some_names
from .claims import heads
from .codes import Code
from .denominator import denominator_of
from .theme_changes import with_theme_names
from .theme_views import ThemesView
from .views import StudyView


def _algorithm(settings: Settings) -> str:
    chosen = entry(settings.algorithm)
    citation = chosen.citation
    if chosen.trusting:
        return f"{citation.source}, which takes one rating of each gain as exact"
    used = {
        "κ": settings.k,
        "cost": settings.cost,
        "ε": settings.epsilon,
        "δ": None if settings.panel else settings.delta,
        "α": settings.alpha,
    }
    parameters = ", ".join(f"{symbol} = {value:g}" for symbol, value in used.items() if value is not None)
    # A panel's mean is exact, so no confidence interval is used.
    intervals = f" with {citation.intervals}" if citation.intervals and not settings.panel else ""
    return f"{citation.source}{intervals}; {parameters}, with ratings scaled to run from 0 to 1"


def _content(view: StudyView) -> list[str]:
    sentences, verdict = [], view.verdict
    if view.is_steered:
        columns = view.settings.content_columns
        own = f", and from {some_names(columns)}," if columns else ""
        sentences.append(
            f"Signals from the items' content{own} steered which questions were asked, with weights learnt from "
            "the ratings; they entered no test."
        )
    if verdict.shortlist:
        sentences.append(
            f"The picks were compared with a shortlist of {len(verdict.shortlist):,} items, fixed before the check."
        )
    if verdict.unrated:
        sentences.append(f"Nobody rated {verdict.unrated:,} of the items.")
    return sentences


def _draft_and_check(view: StudyView) -> list[str]:
    drafters, checkers, tested, _ = view.participation
    attempts, certified, k = view.draft.attempts, view.certified_steps, view.certifiable_steps
    sentences = []
    if quota := view.settings.quota:
        sentences.append(f"A sitting had up to {quota:,} questions, unless its rater asked for more.")
    if not attempts:
        return [*sentences, "No check was started, so the summary is an estimate."]
    tries = counted(attempts, "attempt")
    if view.settings.practice:
        sentences.append(f"The draft was checked in {tries}.")
    else:
        one, many = ("rater", "raters") if view.programs else ("person", "people")
        sentences.append(
            f"The summary was drafted from the ratings of {counted(drafters, one, many)}, and checked by "
            f"{tested:,} more, in {tries}. "
            f"A check used only {many} who had not rated before it began."
        )
        if unheard := len(checkers) - tested:
            sentences.append(f"Another {unheard:,} began to check it, and their answers are in no test.")
    if attempts > 1:
        sentences.append("The ratings of a check that was given up went into the next draft.")
    if certified == k:
        picks = "Every pick that was not pinned" if k < len(view.steps) else "Every pick"
        return [*sentences, f"{picks} passed."]
    if certified:
        return [
            *sentences,
            f"The first {certified} of the {k} picks passed; the rest of the summary is an estimate.",
        ]
    return [*sentences, "No pick was certified, so the summary is an estimate."]


def _conduct(record: StudyRecord, quality: Quality, themes: ThemesView | None) -> list[str]:
    """Return the sentences on changes, attention checks and exclusions. The verdict tells of the last edit."""
    sentences, protocol = [], record.protocol
    if changes := [
        change.description for change in with_theme_names(record.changes, themes) if change.edit is None
    ]:
        begun = "reading" if themes else "rating"
        sentences += [f"We changed the study after {begun} began, as follows.", *changes]
    if themes and protocol.instructed_checks:
        sentences.append("Up to two questions of each sitting were attention checks, used for no share.")
    if protocol.checks or protocol.repeat_checks:
        sentences.append(
            f"About one question in {protocol.check_every} was an attention check, used for no estimate."
        )
    # The verdict's caveats tell of those who withdrew.
    remaining = [person.rater for person in quality.raters if person.rater.withdrawn_ratings is None]
    if excluded := sum(rater.excluded_at is not None for rater in remaining):
        sentences.append(f"We excluded {counted(excluded, 'other rater')}.")
    return sentences


def _aim(settings: Settings, plan: ThemePlan) -> str:
    if plan.min_share is not None:
        return f"every theme that at least {100 * plan.min_share:g}% of them say"
    if settings.k:
        return f"the {settings.k} commonest themes" if settings.k > 1 else "the commonest theme"
    return f"the share that says each of {counted(len(plan.themes), 'theme')}"


def _of_themes(view: StudyView, themes: ThemesView, plan: ThemePlan, record: StudyRecord) -> str:
    settings, citation = view.settings, entry(view.settings.algorithm).citation
    by = f" by {heads(view.contributors)}" if view.ratings else ""
    sentences = [
        f"We used NoisySub {__version__} on {counted(view.item_count, 'response')}, to find {_aim(settings, plan)}.",
        *filter(None, [denominator_of(view)]),
        f"Raters saw responses drawn at random, each with a list of themes, and answered “{settings.question}”",
    ]
    if plan.themes:
        sentences.append(f"We listed {counted(len(plan.themes), 'theme')} at the start.")
    if plan.find:
        sentences.append("Raters could offer new themes, and the list changed as they did.")
    if plan.sides:
        sentences.append(f"The sides {some_names(plan.sides)} had places of their own.")
    sentences += [
        f"The result rests on {counted(view.ratings, 'answer')}{by}.",
        f"The method is {citation.source}, with {citation.intervals}; "
        f"ε = {settings.epsilon:g}, δ = {settings.delta:g}.",
        *_conduct(record, quality_of(record), themes),
    ]
    if not view.finished:
        sentences.append("The study was still running when this was written.")
    return " ".join([*sentences, view.verdict.text])


def methods_paragraph(view: StudyView, record: StudyRecord) -> str:
    """Return the paragraph. For an edited result, `view` must have the edited verdict."""
    if view.themes and view.settings.theme_plan:
        return _of_themes(view, view.themes, view.settings.theme_plan, record)
    settings, quality = view.settings, quality_of(record)
    who = {
        Mode.CROWD: "No person answered the same question twice.",
        Mode.PANEL: f"The objective was the mean opinion of a fixed panel of {settings.panel}.",
        Mode.PRACTICE: "This was a practice study, in which raters could repeat questions.",
    }
    by = f" by {heads(view.contributors)}" if view.ratings else ""
    sentences = [
        f"We selected {len(view.summary):,} of {view.item_count:,} items with NoisySub {__version__}, "
        f"using {_algorithm(settings)}.",
        *filter(None, [denominator_of(view)]),
        f"Raters saw a set of items and one candidate, and answered “{settings.question}” on a scale from "
        f"{settings.scale[0]} to {settings.scale[1]}.",
        f"The result rests on {counted(view.ratings, 'rating')}{by}.",
        who[settings.mode],
    ]
    if view.standing:
        sentences += [*_draft_and_check(view), *_content(view)]
    if settings.start_with:
        sentences.append(f"We pinned {counted(len(settings.start_with), 'item')} at the start, untested.")
    sentences += _conduct(record, quality, None)
    if view.rests_on_excluded:
        sentences.append("Some items were chosen with the help of the excluded ratings.")
    # It would give sealed answers away.
    if quality.alpha is not None and not (view.standing and view.standing.sealed):
        sentences.append(f"Krippendorff's alpha (interval) was {quality.alpha:.2f}.")
    if not view.finished:
        sentences.append("The study was still running when this was written.")
    if view.status is Status.ENDED:
        sentences.append("The study ended early.")
    if view.finished and view.estimated and not view.standing:
        sentences.append(
            f"Ratings ran out before {len(view.estimated):,} of the choices were settled; they are estimates."
        )
    if view.verdict.withdrawn:
        sentences.append("The guarantee was withdrawn.")
    if Code.EDITED in view.verdict.codes:
        sentences.append(view.verdict.claim)
    elif view.verdict.promise and Code.PROSPECTIVE not in view.verdict.codes:
        sentences.append(view.verdict.promise)
    return " ".join([*sentences, *view.verdict.caveats])
