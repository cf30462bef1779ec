"""The review of an upload's rows: what was left out and why, with a box that puts each group back."""

from collections.abc import Callable, MutableMapping, Sequence

import streamlit as st

from ...items import Collection
from ...items.reading import to_skip
from ...items.tally import REASONS, ROW_RULES, LeftOut
from ...wording import counted, some_names
from ..widgets.text import paragraph


def is_told_by_review(warning: str) -> bool:
    """Return whether a warning of the reader's says only what `row_review` shows."""
    return any(warning.endswith(f"{to_skip(rule)}.") for rule in ROW_RULES)


def row_review(
    items: Collection,
    key: str,
    seen: MutableMapping[str, LeftOut],
    skipped: Sequence[str],
    skip: Callable[[list[str]], None],
) -> None:
    """Draw the groups. `seen` keeps those that were put back, and `skip` is called with the rules now to skip."""
    noun = "answer" if items._questions else "row"
    groups = {group.reason: group for group in items.left_out}
    seen.update(groups)
    total = sum(group.rows for group in items.left_out)
    paragraph(f"In the study: {len(items):,}. Left out: {counted(total, noun) if total else 'nothing'}.")
    for reason, words in REASONS.items():
        is_back = reason in skipped
        if not (group := seen.get(reason) if is_back else groups.get(reason)):
            continue
        with st.container(gap=None):
            label = f"{counted(group.rows, noun)} {words}"
            if reason in ROW_RULES:
                rules = [rule for rule in skipped if rule != reason] if is_back else [*skipped, reason]
                st.checkbox(
                    f"Put back {label}",
                    is_back,
                    f"{key} {reason} {is_back}",
                    on_change=skip,
                    wrap=True,
                    args=(rules,),
                )
            else:
                paragraph(label)
            if group.examples:
                paragraph(
                    f"Such as {some_names(group.examples[: 5 if len(group.examples[0]) < 20 else 2])}",
                    "quiet",
                )
