"""Choosing or uploading a collection, and seeing what was read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from ...display.text import shortened
from ...errors import CollectionError
from ...items import AmbiguousCollection, Collection, Item, load_files
from ...items.bundled import BUNDLED
from ...items.for_raters import for_raters
from ...items.formats.code_pages import COMMON_ENCODINGS
from ...items.reading import RULES
from ...items.tally import LeftOut
from ...items.usual_columns import UsualColumns, usual_columns, usual_questions, usual_text_column
from ...wording import counted, some_names
from ..widgets.fields import Same, kept, remembered, uploads
from ..widgets.gallery import gallery
from ..widgets.text import notice, paragraph
from .card_preview import card_preview
from .contact_review import contact_review
from .row_filter import row_filter
from .row_review import is_told_by_review, row_review

_UPLOAD = "upload"
_TEXT_LABEL = "Text or caption"
_OTHER_ROLES = {"picture": "Picture file", "id": "Id", "tags": "Tags (for simulation)"}
_PREVIEWED = 8


@dataclass
class _Upload:
    """What is kept about one set of files, since the page reruns at every keystroke."""

    file_ids: list[str]
    #: Those of the study that the items are for, if it exists already.
    usual: UsualColumns
    has_sought_usual_text: bool = False
    options: dict[str, Any] = field(default_factory=dict)
    #: The choices that the reader offered, by option, so that an answer can be changed.
    asked: dict[str, list[Any]] = field(default_factory=dict)
    names: list[str] = field(default_factory=list)
    #: The groups of rows that have been left out, including any that were put back since.
    groups: dict[str, LeftOut] = field(default_factory=dict)
    made: dict[str, tuple[object, Any]] = field(default_factory=dict)

    def key(self, name: str) -> str:
        return f"{name} of {self.file_ids[0]} and {len(self.file_ids)}"


def _read(files: list[UploadedFile], options: dict[str, Any]) -> Collection | CollectionError:
    if len({file.name for file in files}) < len(files):
        return CollectionError("Two of the uploaded files have the same name.")
    bar = st.progress(0.0, "Reading…")
    drawn = 0

    def progress(done: int, total: int) -> None:
        # Each step that is drawn is a message to the browser.
        nonlocal drawn
        if (percent := min(100, 100 * done // max(total, 1))) != drawn:
            bar.progress(drawn := percent, "Reading…")

    # Contact details are sought later, once it is known which columns raters will see.
    options = options | {"skip_rules": [*options.get("skip_rules", []), "contacts"]}
    try:
        return load_files({file.name: file.getvalue() for file in files}, progress=progress, **options)
    except CollectionError as error:
        return error
    finally:
        bar.empty()


def _read_like(
    upload: _Upload, files: list[UploadedFile], like: Sequence[Item]
) -> Collection | CollectionError:
    """Read the files with the choices made so far. The text column starts as the one that `like` came from."""

    def read_as_chosen() -> Collection | CollectionError:
        return remembered(upload.made, "read", dict(upload.options), lambda: _read(files, upload.options))

    read = read_as_chosen()
    if not like or upload.has_sought_usual_text or "text_column" in upload.options:
        return read
    trial = read
    if isinstance(read, AmbiguousCollection) and read.option == "text_column":
        # Any choice will do to get at the cells.
        trial = _read(files, upload.options | {"text_column": read.choices[0]})
    if isinstance(trial, Collection):
        upload.has_sought_usual_text = True
        column = usual_questions(like, trial) or usual_text_column(like, trial)
        if column and (trial is not read or column != trial.roles.get("text")):
            upload.options["text_column"] = column
    return read_as_chosen()


def _label(choice: object, personal: Sequence[str] = ()) -> str:
    special: dict[object, str] = {"": "(none)", "\t": "tab", 0: "0 (no header)"}
    return special.get(choice, f"{choice} (personal)" if choice in personal else str(choice))


def _option_box(
    upload: _Upload, label: str, option: str, choices: list[Any], current: Any, personal: Sequence[str] = ()
) -> None:
    # The key follows the value, because one choice may change what the reader makes of another column.
    key = upload.key(f"{label} at {current!r}")
    st.selectbox(
        label,
        choices,
        choices.index(current) if current in choices else None,
        format_func=lambda choice: _label(choice, personal),
        placeholder="Choose" if option in upload.asked else "Automatic",
        key=key,
        on_change=lambda: upload.options.update({option: st.session_state[key]}),
    )


def _asked_box(upload: _Upload, option: str, choices: list[Any]) -> None:
    _option_box(upload, option.replace("_", " ").capitalize(), option, choices, upload.options.get(option))


def _role_box(upload: _Upload, read: Collection, role: str, label: str) -> None:
    current = read.roles.get(role, upload.options.get(f"{role}_column", None if role == "id" else ""))
    _option_box(upload, label, f"{role}_column", ["", *read.columns], current, read.personal)


def _questions_box(upload: _Upload, read: Collection) -> None:
    """Offer the other columns as more questions, each of whose answers is then an item too."""
    taken = (*read.roles.values(), *read.personal)
    others = [name for name in read.columns if name in read._questions[1:] or name not in taken]
    if "text" not in read.roles or "picture" in read.roles or not others:
        return
    key = upload.key(f"questions at {read.roles['text']!r} and {read._questions!r}")
    st.multiselect(
        "More questions",
        others,
        read._questions[1:],
        placeholder="None",
        help="Each answer becomes an item, and results can be compared by question. "
        "To show raters the question, choose “question” as the title.",
        key=key,
        on_change=lambda: upload.options.update(text_column=[read.roles["text"], *st.session_state[key]]),
    )


def _rules_box(upload: _Upload) -> None:
    skipped = upload.options.get("skip_rules", [])
    key = upload.key(f"rules at {skipped!r}")
    st.multiselect(
        "Rules to skip",
        list(RULES),
        skipped,
        format_func=lambda rule: f"{rule}: {RULES[rule]}",
        placeholder="None",
        key=key,
        on_change=lambda: upload.options.update(skip_rules=st.session_state[key]),
    )


def _more_choices(upload: _Upload, read: Collection, roles: dict[str, str]) -> None:
    choices = {option: each for option, each in upload.asked.items() if not option.endswith("_column")}
    if read.columns:
        choices |= {
            "header_row": [*range(1, 31), 0],
            "encoding": choices.get("encoding", [*COMMON_ENCODINGS]),
        }
    with st.expander("More ways to read it"):
        for role, label in roles.items() if read.columns else ():
            _role_box(upload, read, role, label)
        for option, offered in choices.items():
            _asked_box(upload, option, offered)
        _rules_box(upload)


def _shown_columns(upload: _Upload, read: Collection) -> tuple[str | None, list[str]]:
    others = [name for name in read[0].fields if name != read.roles.get("text")]
    if not others:
        return None, []

    def label(name: str) -> str:
        return _label(name, read.personal)

    # Set through the state, since a box that has a default cannot be emptied.
    title_key, usual = upload.key("title"), upload.usual
    if title_key not in st.session_state and usual.title in others:
        st.session_state[title_key] = usual.title
    title = st.selectbox("Title", others, None, label, title_key, placeholder="None")
    shown = [name for name in usual.details if name in others]
    details = st.multiselect(
        "Also show", others, shown, label, upload.key("details"), placeholder="Nothing else"
    )
    return title, details


def _keeps_personal(upload: _Upload, read: Collection, shown: Sequence[str | None]) -> bool:
    if seen := [name for name in read.personal if name in shown]:
        notice(f"Raters will see {some_names(seen)}, which could identify people.", "warning")
    unseen = [name for name in read.personal if name not in shown]
    if not unseen:
        return False
    key = upload.key("keep personal")
    is_kept = st.session_state.setdefault(key, upload.usual.stored.issuperset(unseen))
    fate = "Stored with the study, unseen by raters" if is_kept else "Kept out of the study"
    paragraph(f"{fate}: {some_names(unseen)}, which could identify people.", "quiet")
    return st.checkbox("Keep personal columns, for grouping and exports", key=key)


def _filtered(upload: _Upload, files: list[UploadedFile], whole: Collection) -> Collection | None:
    """Draw the filter, and return the rows that pass it, or None if none does."""
    where = row_filter(whole, upload.key("filter"), upload.made)
    if not where:
        return whole
    options = upload.options | {"where": where}
    read = remembered(upload.made, "filtered", options, lambda: _read(files, options))
    if isinstance(read, CollectionError):
        notice(str(read), "error")
        return None
    return read


def _reviewed(
    upload: _Upload, files: list[UploadedFile], whole: Collection, wishes: tuple[str | None, list[str], bool]
) -> Collection | None:
    """Draw the review of rows and of contact details, and return the items as raters will see them."""
    rows, details = st.columns(2, gap="medium", border=True)
    rows.markdown("**Rows**")
    groups = rows.container()
    with rows:
        read = _filtered(upload, files, whole)
    details.markdown("**Respondents' details**")
    if read is None:
        return None
    shown = remembered(upload.made, "items", (Same(read), wishes), lambda: for_raters(read, *wishes))
    skipped = upload.options.get("skip_rules", [])
    with details:
        if "contacts" in skipped:
            paragraph("The texts were not searched, since the rule “contacts” is skipped.", "quiet")
        items = shown if "contacts" in skipped else contact_review(shown, upload.key("contacts"), upload.made)
    if items is not None:
        with groups:
            row_review(
                items,
                upload.key("rows"),
                upload.groups,
                skipped,
                lambda rules: upload.options.update(skip_rules=rules),
            )
    return items


def _arranged(upload: _Upload, files: list[UploadedFile], read: Collection) -> Collection | None:
    """Draw the card beside the choices that shape it, and return the items as raters will see them."""
    card, choices = st.columns(2, gap="medium")
    title, details, keeps_personal = None, list[str](), False
    with choices:
        if read.columns:
            st.markdown("**Columns**")
            _role_box(upload, read, "text", _TEXT_LABEL)
            _questions_box(upload, read)
            title, details = _shown_columns(upload, read)
            keeps_personal = _keeps_personal(upload, read, [read.roles.get("text"), title, *details])
        _more_choices(upload, read, _OTHER_ROLES)
    items = _reviewed(upload, files, read, (title, details, keeps_personal))
    if items is not None:
        with card:
            card_preview(items)
    return items


def uploaded_collection(*, to_be_rated: bool = True, like: Sequence[Item] = ()) -> Collection | None:
    """Return what was uploaded, once it can be read. The columns start as those that `like` was made from."""
    files = uploads(
        "A survey export or other table (CSV, Excel, JSON, Parquet), text files, pictures, or a ZIP of them",
        several=True,
    )
    file_ids = [file.file_id for file in files]
    if "upload" not in st.session_state or st.session_state["upload"].file_ids != file_ids:
        st.session_state["upload"] = _Upload(file_ids, usual_columns(like if files else ()))
        st.session_state.pop("previewed item", None)
    if not files:
        return None
    upload: _Upload = st.session_state["upload"]
    upload.names = [file.name for file in files]
    read = _read_like(upload, files, like)
    if isinstance(read, CollectionError):
        # A file that can be read in several ways is not at fault.
        notice(str(read), "info" if isinstance(read, AmbiguousCollection) else "error")
        if isinstance(read, AmbiguousCollection):
            upload.asked[read.option] = list(read.choices)
            _asked_box(upload, read.option, list(read.choices))
        if "skip the rule" in str(read):
            _rules_box(upload)
        if upload.options:
            st.button("Forget my choices for this file", on_click=upload.options.clear)
        return None
    notices = st.container()
    items: Collection | None = read
    if to_be_rated:
        items = _arranged(upload, files, read)
    else:
        _more_choices(upload, read, {"text": _TEXT_LABEL} | _OTHER_ROLES)
    with notices:
        for warning in (items or read).warnings:
            if not (to_be_rated and is_told_by_review(warning)):
                notice(warning, "warning")
    return items


def uploaded_names() -> list[str]:
    """Return the names of the files that `uploaded_collection` has just read."""
    upload: _Upload = st.session_state["upload"]
    return upload.names


def _preview(items: tuple[Item, ...], inline: bool) -> None:
    pictures = sum(item.picture is not None for item in items)
    paragraph(
        f"{counted(len(items), 'item')}{f', {pictures:,} with a picture' if pictures else ''}. The first few:"
    )
    gallery(items[:_PREVIEWED] if pictures else items[:4], inline=inline, label="Preview")
    with st.expander("See what was read, as a table"):
        rows = [
            {"id": i.id, "text": shortened(i.text, 500), "tags": " | ".join(i.tags)} for i in items[:1000]
        ]
        st.dataframe(rows, hide_index=True)


def pick_collection(sample: str | None) -> Sequence[Item] | None:
    """Return the chosen collection, once there is one. It starts on this sample, or with None on an upload."""
    titles = {_UPLOAD: "Upload my own"} | {name: bundle.title for name, bundle in BUNDLED.items()}
    source = st.radio(
        "Upload your own texts or pictures, or try a sample",
        list(titles),
        list(titles).index(sample or _UPLOAD),
        format_func=titles.__getitem__,
        horizontal=True,
        **kept("source"),
    )
    items: Sequence[Item] | None
    if source == _UPLOAD:
        items = uploaded_collection()
        if items is None:
            return None
    else:
        paragraph(BUNDLED[source].description, "quiet")
        items = BUNDLED[source].items()
    _preview(tuple(items), inline=source == _UPLOAD)
    return items
