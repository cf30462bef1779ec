"""How a result was made and whose judgement it is, in a line for a slide or a page. Only the verdict claims."""

from ..results.claims import heads
from ..results.handover import Handover
from ..wording import counted


def method_line(result: Handover) -> str:
    review = result.review
    raters = heads(review.contributors)
    if review.themes:
        responses = counted(review.item_count, "response")
        read = f"{review.themes.read:,} of {responses}, drawn at random"
        if review.themes.read >= review.item_count:
            read = f"all {responses}"
        line = (
            f"In the judgement of {raters}, who read {read}." if raters else f"None of {responses} was read."
        )
    else:
        chosen = f"{len(result.picks):,} of {counted(review.item_count, 'item')}"
        judged = f"in the judgement of {raters}, who gave {counted(review.ratings, 'rating')}"
        line = f"{chosen}, chosen {judged}." if raters else f"{chosen}. No rating counts."
    if result.verdict != review.verdict:
        line += " The researcher edited the result."
    return line if review.finished else f"{line} The study is not finished, so this can change."
