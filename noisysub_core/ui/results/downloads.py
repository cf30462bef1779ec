"""A study's files, on Results."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from ...algorithms.registry import entry
from ...errors import NoisySubError
from ...exports import BUNDLES, WITH_GROUPS, exported
from ...results.formats import FORMATS
from ...results.review import Review
from ...results.tables import TABLES
from ...study.engine import Engine
from ...wording import counted
from ..widgets.downloads import download
from .shared import shared_review

#: These are the whole record, sealed answers included.
_HOLD_ANSWERS = ("ratings", "raters", "crowd-kit", "archive")
_ONLY_THEMES = ("themes", "groups")
_FOR_THEMES = (
    "summary",
    "themes",
    "responses",
    "groups",
    "ratings",
    "raters",
    "settings",
    "payments",
    "changes",
    "notes",
)


def _sealed(review: Review) -> int:
    return 0 if review.finished else review.evidence.sealed.total()


def _unless_sealed(engine: Engine, make: Callable[[], bytes]) -> bytes:
    """Return the file, or raise if it could hold sealed ratings.

    A check may have begun since the page was drawn, or while the file was being made.
    """
    file = make()
    if _sealed(shared_review(engine)):
        raise NoisySubError("A check has begun, and this file would hold its sealed ratings.")
    return file


def _file_name(engine: Engine, what: str, suffix: str) -> str:
    return f"{what}-{engine.id}.{suffix}"


def result_downloads(engine: Engine, by: str | None) -> None:
    """Offer the slides and the report, with the groups of any column `by` compared."""
    for what, make in WITH_GROUPS.items():
        title, suffix, media_type, _ = BUNDLES[what]
        name = _file_name(engine, what, suffix)
        download(title, partial(make, engine, by=by), name, media_type, is_main=what == "slides")


def _keeps_seals(sealed: int) -> bool:
    label = f"Let me download the {counted(sealed, 'sealed rating')} of the check in progress"
    why = "Excluding somebody for what they answered in a check voids its guarantee."
    return not (sealed and st.checkbox(label, key="unseal", help=why))


@st.fragment
def study_downloads(engine: Engine) -> None:
    review = shared_review(engine)
    may_seal = entry(engine.settings.algorithm).certifies and not review.finished
    sealed = _sealed(review)
    guarded = _HOLD_ANSWERS if may_seal and _keeps_seals(sealed) else ()

    def offer(what: str, title: str, make: Callable[[], bytes], suffix: str, media_type: str) -> None:
        name = _file_name(engine, what, suffix)
        # By this key, results.css hides a button as soon as the choices change, before the server knows.
        key = f"file-{'pseudonyms' if pseudonyms else 'names'}-{what}-as-{suffix}-"
        if what in guarded:
            # Drawn again at a click, so that a refusal brings up the box that lifts it.
            make = partial(_unless_sealed, engine, make)
            download(title, make, name, media_type, is_off=bool(sealed), redraws=True, key=key)
        else:
            download(title, make, name, media_type, key=key)

    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        suffix = st.segmented_control(
            "Tables as",
            list(FORMATS),
            default="csv",
            required=True,
            key="table-format",
            format_func=lambda name: FORMATS[name].title,
        )
        pseudonyms = st.checkbox(
            "Replace raters' names and platform ids with pseudonyms", key="pseudonyms", wrap=True
        )
    with st.container(horizontal=True):
        for table in _FOR_THEMES if review.themes else (name for name in TABLES if name not in _ONLY_THEMES):
            make = partial(exported, engine, table, suffix, pseudonyms)
            offer(
                table,
                "Answers" if review.themes and table == "ratings" else table.capitalize(),
                make,
                suffix,
                FORMATS[suffix].media_type,
            )
    has_pictures = any(item.picture for item in engine.items)
    with st.container(horizontal=True):
        for what in ("pictures", "archive") if has_pictures else ("archive",):
            bundle = BUNDLES[what]
            offer(
                what, bundle.title, partial(bundle.make, engine, pseudonyms), bundle.suffix, bundle.media_type
            )
    if any(item.fields or item.details for item in engine.items):
        st.caption(
            "Summary and Responses hold your file's own ids and columns. Look them over before you pass them on."
        )
    st.caption("Another installation can import an archive and continue it, and `noisysub check` audits one.")
