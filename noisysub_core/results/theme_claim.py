"""What a study of themes may claim, and what its answers say against that. docs/themes.md has the argument."""

from typing import NamedTuple

from ..algorithms.parts.themes import Agreement, Basis, Place
from ..study.settings import Settings
from ..wording import counted
from .codes import Code
from .theme_views import ThemesView

#: Caveats are given above this share of skipped responses, and below this κ on at least so many second readings.
_MANY_SKIPPED = 0.05
_LOW_KAPPA, _FEWEST_SECOND_READINGS = 0.4, 5


class ThemeClaim(NamedTuple):
    code: Code
    #: Whose judgement the shares are, and how often their ranges hold.
    promise: str
    #: What is settled about the choice, what the list leaves out, and how far the raters agree.
    remarks: tuple[str, ...]
    assumptions: tuple[str, ...]
    caveats: dict[Code, str]


def _whose(people: int) -> str:
    return "this one rater" if people == 1 else f"these {people:,} raters"


def _percent(share: float) -> str:
    return f"{100 * share:.10g}%"


def _how_often(settings: Settings, view: ThemesView) -> str:
    """Return the start of a sentence on how many ranges are right. The error rate is shared over the places."""
    plan, level = settings.theme_plan, _percent(1 - settings.delta)
    assert plan is not None
    if plan.min_share is not None:
        return f"With {level} confidence every range contains"
    places = min(plan.places, settings.k or plan.places)
    if len(view.placed(Place.CHOSEN, Place.ASIDE)) >= places:
        return f"On average at least {level} of the ranges contain"
    return f"With fewer themes than places, on average at most {settings.delta * places:.10g} ranges in a study miss"


def _promise(settings: Settings, view: ThemesView, people: int, responses: int) -> str:
    judged = f"Each share is in the judgement of {_whose(people)}; other people might judge differently."
    read = f"They read {view.read:,} of the {counted(responses, 'response')}"
    if {theme.share.basis for theme in view.placed(Place.CHOSEN, Place.ASIDE)} == {Basis.CENSUS}:
        return f"{judged} {read}, and a range allows only for those that were not read for its theme."
    return (
        f"{judged} {read}, drawn at random. {_how_often(settings, view)} the share that they would find by reading "
        "them all, allowing for the choice of themes and for when the study stops."
    )


def _about_the_choice(settings: Settings, view: ThemesView) -> str:
    """Return what the ranges show about which of the listed themes were chosen."""
    least, others = settings.theme_plan and settings.theme_plan.min_share, view.placed(Place.LISTED)
    if not (least or (settings.k and others)):
        return ""
    doubtful = sum(theme.above is not True for theme in view.chosen)
    rivals = sum(theme.above is not False for theme in others)
    if doubtful or rivals:
        doubts = [
            f"{doubtful} of the {len(view.chosen)} chosen might not belong" if doubtful else "",
            f"{counted(rivals, 'other listed theme')} might belong" if rivals else "",
        ]
        return f"The choice is not settled: {', and '.join(filter(None, doubts))}."
    if least:
        low, high = _percent(max(0.0, least - settings.epsilon)), _percent(min(1.0, least + settings.epsilon))
        return f"By these ranges every chosen theme is at {low} or more, and every other listed theme is below {high}."
    rival = "other listed theme of the same side" if settings.sides else "other listed theme"
    return f"By these ranges no {rival} beats a chosen one by more than {200 * settings.epsilon:g} points."


def _about_the_rest(view: ThemesView) -> str:
    claim, unlisted = "Nothing is claimed of themes that are not on the raters' list", view.unlisted
    if not unlisted.read:
        return f"{claim}."
    return (
        f"{claim}: in {unlisted.ticked:,} of {counted(unlisted.read, 'response')} ({unlisted.estimate:.0%}) "
        "a rater found something that was not on it."
    )


def about_agreement(agreement: Agreement, people: int) -> str:
    if agreement.positive is None or agreement.kappa is None:
        return "" if people < 2 else "Too few responses were read twice to say how far the raters agree."
    return (
        f"In {counted(agreement.responses, 'response')} that two raters read, a theme that one ticked was ticked by "
        f"the other {agreement.positive:.0%} of the time (κ = {agreement.kappa:.2f})."
    )


def _caveats(settings: Settings, view: ThemesView, finished: bool) -> dict[Code, str]:
    caveats, agreement = {}, view.agreement
    if view.skipped > _MANY_SKIPPED * (view.read + view.skipped):
        caveats[Code.OFTEN_SKIPPED] = (
            f"{counted(view.skipped, 'drawn response was', 'drawn responses were')} skipped and not read. The ranges "
            "allow for whatever those say, but each share is of the ones that were read."
        )
    if (
        agreement.responses >= _FEWEST_SECOND_READINGS
        and (agreement.kappa or 0) < _LOW_KAPPA
        and agreement.one
    ):
        caveats[Code.LOW_AGREEMENT] = (
            "The raters often disagree about which themes a response says, so other raters could give other shares."
        )
    has_no_rival = view.chosen and not view.placed(Place.LISTED) and view.placed(Place.DROPPED, Place.WAITING)
    if finished and settings.theme_plan and settings.theme_plan.min_share and has_no_rival:
        caveats[Code.LIST_FULL] = (
            "Every listed theme is above the share, so others may be too that found no room."
        )
    return caveats


def theme_claim(
    settings: Settings, view: ThemesView, people: int, responses: int, finished: bool
) -> ThemeClaim:
    if not any(
        theme.share.read for theme in view.themes if theme.place in (Place.CHOSEN, Place.LISTED, Place.ASIDE)
    ):
        return ThemeClaim(
            Code.ESTIMATES_ONLY,
            "",
            (f"No theme {'was' if finished else 'has been'} counted{'' if finished else ' yet'}.",),
            (),
            {},
        )
    remarks = (
        _about_the_choice(settings, view),
        _about_the_rest(view),
        about_agreement(view.agreement, people),
    )
    assumptions = [
        "Raters are excluded, and themes reworded, for reasons other than the counts that they gave."
    ]
    if any(theme.was_merged for theme in view.themes):
        assumptions.append("Themes were merged for what they mean, and not for their counts.")
    if settings.removed:
        assumptions.append(
            "The shares are of responses like those that were kept, since any that nobody read could not be removed."
        )
    return ThemeClaim(
        Code.SHARES_COUNTED if finished else Code.SHARES_SO_FAR,
        _promise(settings, view, people, responses),
        tuple(filter(None, remarks)),
        tuple(assumptions),
        _caveats(settings, view, finished),
    )
