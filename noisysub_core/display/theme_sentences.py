"""What a study of themes found, in words. Nothing here is a guarantee: only the verdict words one."""

from ..algorithms.parts.themes import Basis
from ..results.claims import heads
from ..results.group_comparison import ERROR, Call, GroupComparison, GroupShare, ThemeByGroup
from ..results.grouping import SMALLEST_GROUP
from ..results.views import StudyView
from ..wording import counted, some_of
from .share_words import percent


def themes_title(view: StudyView) -> str:
    return "What people say" if view.finished else "What people say so far"


def themes_extent(view: StudyView) -> str:
    """Return what the shares are shares of, and who read them."""
    assert view.themes is not None
    read, responses = view.themes.read, counted(view.item_count, "response")
    if not read:
        return f"{responses}. {'None was read' if view.finished else 'Nobody has read any yet'}."
    readers = heads(view.contributors)
    if read >= view.item_count:
        sentences = [f"All {responses} were read, by {readers}."]
    else:
        sentences = [f"{read:,} of {responses} were drawn at random and read by {readers}."]
    if any(0 < theme.share.read < read for theme in view.themes.chosen):
        sentences.append("Each share is of those that were read while its theme was being counted.")
    sentences.append("A response can say several things.")
    if not view.finished:
        changing = "new themes are still being found" if view.themes.is_finding else "the shares can change"
        sentences.append(f"The study is not finished, and {changing}.")
    return " ".join(sentences)


def differences(row: ThemeByGroup) -> str:
    """Return a sentence on the groups in which a theme is clearly more or less common, or ""."""

    def named(own: GroupShare) -> str:
        return f"“{own.group.name}” ({percent(own.share)})"

    # Of two groups, one being higher says it all.
    calls = (Call.HIGHER,) if len(row.shares) == 2 else tuple(Call)
    parts = []
    for call in calls:
        if called := [each for each in row.shares if each.call is call]:
            groups = some_of([named(each) for each in called])
            parts.append(f"{'more' if call is Call.HIGHER else 'less'} common in {groups}")
    if not parts:
        return ""
    others = [each for each in row.shares if each.call not in calls]
    if len(row.shares) == 2:
        return f"{parts[0]} than in {named(others[0])}"
    return f"{' and '.join(parts)} than in the other groups together"


def comparison_lead(comparison: GroupComparison) -> str:
    if not comparison.themes:
        return "No theme has been counted, so there is nothing to compare."
    if differing := sum(row.differs for row in comparison.themes):
        verb = "differs" if differing == 1 else "differ"
        return f"{differing} of {counted(len(comparison.themes), 'theme')} clearly {verb} by “{comparison.column}”."
    return (
        f"The answers show no clear difference by “{comparison.column}”. The groups may still differ, by less than "
        "this many answers can show."
    )


def comparison_notes(comparison: GroupComparison) -> list[str]:
    """Return what a reader must know of how differences were called."""
    shares = [each.share for row in comparison.themes for each in row.shares]
    notes = [
        f"Each group is compared with all the others together, by Fisher's exact test with Holm's correction for "
        f"{counted(comparison.comparisons, 'comparison')}. If the groups do not differ, the chance that any "
        f"difference is called is at most {ERROR:.0%}.",
        f"That is for one column, looked at once. Each further column, or further look while answers arrive, can add "
        f"up to {ERROR:.0%} more. So say how many you tried.",
    ]
    if not comparison.finished:
        notes.append("The study is still running. Do not end it because a difference has just appeared.")
    if any(share.basis is not Basis.CENSUS for share in shares):
        notes.append(
            f"Each range, taken alone, holds with {1 - ERROR:.0%} confidence, in these raters' judgement."
        )
    if any(share.basis is Basis.CENSUS for share in shares):
        notes.append(
            "Where every response was drawn, a range allows only for the unread ones. A difference is still called "
            "only if it is larger than dealing the responses into groups at random would give."
        )
    if any(share.missing for share in shares):
        notes.append(
            "A response that was skipped, or is still out, is taken to speak against any difference."
        )
    if any(group.is_pooled for group in comparison.groups):
        notes.append(
            f"Groups of fewer than {SMALLEST_GROUP} responses are not named, so that nobody is recognised. They are "
            f"counted with other responses, under “{comparison.groups[-1].name}”."
        )
    if comparison.was_shown:
        notes.append("Raters saw this column beside each response, which may have swayed their ticks.")
    return notes
