"""What a result is a result of: which of the file's rows never reached the study."""

from ..items.tally import Tally
from ..wording import counted
from .views import StudyView


def denominator(tally: Tally | None, items: int, *, has_themes: bool, names_filter: bool = True) -> str:
    """Return the sentences on what was left out and what was masked, or "". The study has had so many `items`."""
    if tally is None:
        return ""
    sentences, scope = [], " before more items were added" if items > tally.items else ""
    if tally.questions > 1:
        sentences.append(
            f"The answers to {tally.questions:,} questions were taken together, so one person can count more than once."
        )
    if tally.left_out:
        verb = "was" if sum(tally.left_out.values()) == 1 else "were"
        kept = counted(tally.items, "response" if has_themes else "item")
        sentences.append(
            f"{kept} went into the study{scope}, and {tally.total} {verb} left out: "
            f"{tally.reasons(names_filter=names_filter)}."
        )
    if tally.masked:
        sentences.append(f"Contact details were masked in {counted(tally.masked, 'text')}{scope}.")
    return " ".join(sentences)


def denominator_of(view: StudyView, *, names_filter: bool = True) -> str:
    return denominator(
        view.tally, len(view.items), has_themes=view.themes is not None, names_filter=names_filter
    )


def brief_denominator(view: StudyView) -> str:
    """Return how much was left out, in a few words for a slide's footer."""
    if view.tally is None or not view.tally.left_out:
        return ""
    filtered = ", some by a filter" if len(view.tally.left_out) > 1 else " by a filter"
    return f"{view.tally.total} left out{filtered if 'filter' in view.tally.left_out else ''}."
