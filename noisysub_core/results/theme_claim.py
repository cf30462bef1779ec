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


def _promise(settings: Settings, view: ThemesView, people: int, responses: int) -> str:
    judged = f"Each share is in the judgement of {_whose(people)}; other people might judge differently."
    if all(theme.share.basis is Basis.CENSUS for theme in view.chosen):
        return f"{judged} Every response was drawn, so a range allows only for those that were not read for its theme."
    holds = f"{1 - settings.delta:.4g}"
    level = f"{float(holds):.0%}" if len(holds) <= 4 else f"{float(holds):.1%}"
    if settings.theme_plan and settings.theme_plan.min_share is not None:
        ranges = f"With {level} confidence all the ranges hold"
    else:
        ranges = f"On average at least {level} of the ranges hold"
    return (
        f"{judged} They read {view.read:,} of the {responses:,} responses, drawn at random. {ranges}, allowing for the "
        "choice of themes and for when the study stops."
    )


def _about_the_choice(settings: Settings, view: ThemesView) -> str:
    plan, chosen = settings.theme_plan, view.chosen
    if plan is None or not (settings.k or plan.min_share):
        return ""
    settled, margin = sum(theme.above is True for theme in chosen), f"{100 * settings.epsilon:g} points"
    bar = f"{100 * plan.min_share:g}%" if plan.min_share else "the bar for a place"
    close = len(chosen) - settled + sum(theme.above is not False for theme in view.placed(Place.LISTED))
    settled_so = (
        f"For {settled} of the {len(chosen)} it is settled that the share is at most {margin} below {bar}."
    )
    if not close:
        return settled_so
    return f"{settled_so} {counted(close, 'listed theme is', 'listed themes are')} too close to that to call."


def _about_the_rest(view: ThemesView) -> str:
    ticked, read = view.unlisted.ticked, view.unlisted.read
    return (
        f"Nothing is claimed of themes that were not listed: in {ticked:,} of {read:,} responses "
        f"({view.unlisted.estimate:.0%}) a rater found something that was not on the list."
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
    return ThemeClaim(
        Code.SHARES_COUNTED if finished else Code.SHARES_SO_FAR,
        _promise(settings, view, people, responses),
        tuple(filter(None, remarks)),
        tuple(assumptions),
        _caveats(settings, view, finished),
    )
