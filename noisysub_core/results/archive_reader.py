"""Importing a study archive. It may come from anyone, so nothing in it is trusted."""

import hashlib
import json
import lzma
import os
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import IO, Any

from ..algorithms.base import Kind, Reason
from ..algorithms.parameters import plain_text, whole_number
from ..algorithms.parts.revising import is_fresh_stage
from ..algorithms.registry import entry
from ..crowd.arrival import is_anonymous
from ..crowd.check_records import is_instructed
from ..errors import CollectionError, NoisySubError, StoreError
from ..items import limits
from ..items.model import Item, Picture
from ..items.tally import Tally
from ..questions.base import Posed
from ..questions.registry import KINDS, is_valid, kind_of
from ..store.rows import RATE, Outcome, Purpose, QuestionState, Status, Use, decode_context, decode_json
from ..store.schema import FORMAT_VERSION
from ..store.transfer import OF_THE_QUESTION, ROW_TYPES, History
from ..study.catalog import Catalog, new_study_row
from ..study.controls import OWN_NAME, current_protocol, invitations, new_invitation
from ..study.engine import Engine
from ..study.last_edit import LastEdit
from ..study.protocol import Protocol
from ..study.settings import Past, Settings, make_settings
from ..study.state import decision_of, probe_of
from ..study.stored_items import checked_items
from ..study.theme_names import shown_theme
from ..wording import counted, quoted
from .archive import MANIFEST, picture_member
from .theme_archive import check_themes, checked_stored_plan

_LARGEST_TABLE = 300 * limits.MB
_LARGEST_ID = 2**40
_LATEST_TIME = 3e10
_CONTEXT = re.compile(r"(\d{1,6}(-\d{1,6})?(,|$))*")
#: What the standard library and the algorithms raise when their input makes no sense.
_DAMAGE = (
    ArithmeticError,
    AssertionError,
    AttributeError,
    EOFError,
    LookupError,
    NoisySubError,
    OSError,
    RuntimeError,
    TypeError,
    ValueError,
    lzma.LZMAError,
    zipfile.BadZipFile,
    zlib.error,
)


def _require(condition: object, problem: str) -> None:
    if not condition:
        raise ValueError(problem)


def _member(archive: zipfile.ZipFile, name: str, largest: int) -> bytes:
    try:
        info = archive.getinfo(name)
    except KeyError:
        raise ValueError(f"it has no {name}") from None
    limits.check_size(info.file_size, largest, name)
    with archive.open(info) as member:
        return member.read(info.file_size + 1)


def _records(archive: zipfile.ZipFile, table: str) -> Iterator[Any]:
    return map(json.loads, _member(archive, f"{table}.jsonl", _LARGEST_TABLE).splitlines())


def _picture_bytes(archive: zipfile.ZipFile, digest: str, media_type: str) -> bytes:
    data = _member(archive, picture_member(digest, media_type), limits.PICTURE_BYTES)
    _require(hashlib.sha256(data).hexdigest() == digest, "a picture is not the one that was rated")
    return data


def _item(archive: zipfile.ZipFile, record: Any) -> Item:
    title, details = record.get("title", ""), record.get("details", {})  # Format 1 has neither.
    texts = (
        record["id"],
        record["text"],
        title,
        *record["tags"],
        *record["fields"].values(),
        *details.values(),
    )
    _require(all(isinstance(text, str) for text in texts), "an item has a value that is not text")
    picture = record["picture"] and Picture(
        **record["picture"], read=partial(_picture_bytes, archive, **record["picture"])
    )
    return Item(
        record["id"], record["text"], tuple(record["tags"]), picture, record["fields"], title, details
    )


def _fits(value: object, column: str, kind: Any) -> bool:
    if not isinstance(value, int | float):
        return isinstance(value, kind)
    if column.endswith("_at"):
        return 0 <= value < _LATEST_TIME
    return (isinstance(value, kind) or isinstance(0.0, kind)) and abs(value) <= _LARGEST_ID


def _rows(table: str, records: Iterable[Any]) -> list[Any]:
    row_type: Any = ROW_TYPES[table]
    rows = [row_type(**record) for record in records]
    for column, kind in row_type.__annotations__.items():
        _require(
            all(_fits(getattr(row, column), column, kind) for row in rows), f"{table} has a bad {column}"
        )
    ids = [row.id for row in rows]
    _require(ids == sorted(set(ids)) and min(ids, default=1) > 0, f"{table} is out of order")
    return rows


def _history(archive: zipfile.ZipFile, version: int, settings: Settings) -> History:
    lacking = ["changes", "notes"] if version == 1 else []
    if not settings.theme_plan:
        lacking.append("themes")
    tables = {
        table: _rows(table, () if table in lacking else _records(archive, table))
        for table in History._fields
        if table != "ratings"
    }
    asked = {question.id: question for question in tables["questions"]}

    def with_its_question(rating: Any) -> Any:
        question = asked.get(rating["question"])
        _require(question and question.rater == rating["rater"], "a rating answers no question")
        of_the_question = {column: getattr(question, column) for column in OF_THE_QUESTION}
        return {"answer": None, "typed": None} | rating | of_the_question

    return History(ratings=_rows("ratings", map(with_its_question, _records(archive, "ratings"))), **tables)


def _check_history(history: History, settings: Settings, n: int) -> None:
    people = {rater.id for rater in history.raters}
    for rater in history.raters:
        _require(rater.invitation is None, "it holds an invitation")
        _require((rater.withdrawn_ratings or 0) >= 0, "a rater is malformed")
        _require(rater.outcome in (None, *Outcome), "a rater has an unknown outcome")
        _require(
            isinstance(json.loads(rater.arrival), dict) and isinstance(json.loads(rater.practice), list),
            "a rater is malformed",
        )
    for context in {question.context for question in history.questions}:
        ends = [int(end) for end in re.findall(r"\d+", context)]
        _require(
            _CONTEXT.fullmatch(context) and len(ends) <= n and max(ends, default=0) < n,
            "a question shows an unknown item",
        )
        _require(len(decode_context(context)) <= n, "a question shows an item twice")
    for question in history.questions:
        Purpose(question.purpose), QuestionState(question.state)
        if question.purpose == Purpose.CHECK:
            _require(None not in (question.pass_low, question.pass_high), "a question is malformed")
        if is_instructed(question) and question.kind == RATE:
            settings.point(question.pass_low), settings.point(question.pass_high)
        _require(
            question.rater in people and 0 <= question.item < n and 0 <= question.side <= max(n, 3),
            "a question is malformed",
        )
    for rating in history.ratings:
        Use(rating.use)
        if rating.kind == RATE:
            settings.point(rating.value)
            _require(rating.answer is None and rating.typed is None, "a rating is malformed")
    for note in history.notes:
        _require(note.rater in people and 0 <= (note.item or 0) < n, "a note is malformed")
    for change in history.changes:
        former = json.loads(change.former_wording)
        labels = former.get("labels", settings.labels)
        _require(len(labels) == len(settings.labels), "a change is malformed")
        _require(
            all(isinstance(text, str) for text in (former.get("question", ""), *labels)),
            "a change is malformed",
        )
    for decision in history.decisions:
        Kind(decision.kind), Reason(decision.reason)
        _require(0 <= decision.item < n, "a decision is about an unknown item")
        _require(decision.rater is None or decision.rater in people, "a decision is about an unknown rater")
        for planned in decision_of(decision).plan:
            is_whole = all(type(number) is int for number in planned)
            _require(is_whole and 0 <= planned.item < n, "a checker's questions are malformed")


def _check_other_kinds(history: History, settings: Settings, items: Sequence[Item]) -> None:
    """Refuse a question that is not a rating unless it can be drawn, and an answer unless it fits its question."""
    themes = {row.number: shown_theme(row, items) for row in history.themes}
    for question in history.questions:
        _require(question.kind in KINDS, f"it has questions of the unknown kind {quoted(question.kind)}")
        if question.kind != RATE:
            probe = probe_of(question)
            options = kind_of(probe).options(probe.payload)
            are_known = all(type(option) is int and 0 <= option < len(items) for option in options)
            _require(are_known, "a question shows an unknown item")
            kind_of(probe).content(Posed(probe, items, settings, themes), lambda item: {})
    for row in history.ratings:
        if row.kind != RATE:
            fits = is_valid(Posed(probe_of(row), items, settings), row.given)
            _require(fits, "an answer does not fit its question")
            typed = decode_json(row.typed) or []
            _require(isinstance(typed, list), "an answer is malformed")
            for text in typed:
                plain_text("what a rater typed", text, may_be_blank=True)


def _settings(stored: Any, items: Sequence[Item]) -> Settings:
    """Return the archive's settings, validated as a new study's are."""
    given = Settings.from_json(json.dumps(stored))
    past, removed = given.past, set(given.removed)
    present = [item for item in items if item.id not in removed]
    _require(len(present) + len(given.removed) == len(items), "a removed item is unknown")
    for scope in past.scopes:
        places = (*scope.pinned, *scope.removed)
        _require(all(type(number) is int for number in (scope.n, scope.k, *places)), "a change is malformed")
        is_inside = scope.n <= len(items) and all(0 <= place < scope.n for place in places)
        has_room = len(scope.pinned) < scope.k <= scope.n - len(scope.removed)
        _require(is_inside and has_room and len(set(places)) == len(places), "a change is malformed")
    _require(
        is_fresh_stage(whole_number("The first stage", past.first_stage, 0, _LARGEST_ID)),
        "a change is malformed",
    )
    if past.former:
        former = _settings(asdict(past.former), items[: past.scopes[0].n if past.scopes else None])
        past = replace(past, former=former)
    with warnings.catch_warnings(action="ignore"):
        settings = make_settings(present, **given.options())
    if given.theme_plan:
        _require(past == Past(), "its algorithm takes no changes")
        return replace(
            settings, removed=given.removed, theme_plan=checked_stored_plan(given.theme_plan, settings)
        )
    _require(
        entry(settings.algorithm).revisable or (past, removed) == (Past(), set()),
        "its algorithm takes no changes",
    )
    return replace(settings, removed=given.removed, past=past)


def _with_format_1_codes(history: History, protocol: Protocol) -> History:
    """Give each finished rater the study's code, since format 1 showed one code to them all."""
    code = protocol.completion_code or None
    return history._replace(
        raters=[r if r.finished_at is None else r._replace(code=code) for r in history.raters]
    )


def _with_new_links(history: History, manifest: Any, protocol: Protocol) -> History:
    """Give a new link to each person who had one. Before format 3 an archive did not say who that was."""
    if manifest["format"] >= 3:
        invited = set(manifest.get("invited", ()))
    elif protocol.invitation_only:
        invited = {r.id for r in history.raters if not (r.erased or r.simulated or is_anonymous(r.name))}
    else:
        invited = set()
    return history._replace(
        raters=[r._replace(invitation=new_invitation()) if r.id in invited else r for r in history.raters]
    )


def _import(catalog: Catalog, archive: zipfile.ZipFile, manifest: Any) -> str:
    items = checked_items(_item(archive, record) for record in _records(archive, "items"))
    settings = _settings(manifest["settings"], items)
    protocol = Protocol.from_json(json.dumps(manifest["protocol"]))
    protocol.check(settings, items)
    history = _history(archive, manifest["format"], settings)
    _check_history(history, settings, len(items))
    check_themes(history, settings, items)
    _check_other_kinds(history, settings, items)
    theme_numbers = [row.number for row in history.themes] if settings.theme_plan else None
    for change in history.changes:
        if change.edit is not None:
            LastEdit.from_json(change.edit).check(items, theme_numbers)
    if manifest["format"] == 1:
        history = _with_format_1_codes(history, protocol)
    history = _with_new_links(history, manifest, protocol)
    row = new_study_row(manifest["name"], settings)._replace(
        created_at=min(max(0.0, float(manifest["created_at"])), _LATEST_TIME),
        status=Status(manifest["status"]),
        protocol=protocol.to_json(),
        tally=Tally.from_json(json.dumps(manifest["tally"])).to_json() if manifest.get("tally") else None,
    )
    former_id = manifest["id"] if re.fullmatch("[0-9a-f]{12}", manifest["id"]) else row.id
    return catalog.restore(row, items, history, former_id)


def import_archive(
    catalog: Catalog, source: str | os.PathLike[str] | IO[bytes], name: str | None = None
) -> Engine:
    """Import a study whole, or not at all. It keeps its id if that is free, and gets a new link."""
    name = name or (os.path.basename(source) if isinstance(source, str | os.PathLike) else "The file")
    try:
        with zipfile.ZipFile(source) as archive:
            manifest = json.loads(_member(archive, MANIFEST, 10 * limits.MB))
            if manifest["format"] > FORMAT_VERSION:
                raise StoreError(f"{name} is from a newer release of NoisySub (format {manifest['format']}).")
            study = _import(catalog, archive, manifest)
    except StoreError:
        raise
    except _DAMAGE as error:
        cause = (
            f"it lacks {error}"
            if isinstance(error, KeyError)
            else getattr(error, "strerror", None) or str(error)
        )
        cause = cause.removesuffix(".")[:200] or "its decisions do not fit its algorithm"
        raise CollectionError(f"{name} is not a usable study archive: {cause}.") from error
    return catalog.open(study)


def about_new_links(engine: Engine) -> str:
    """Return what the researcher must know about the raters' links of a study that was just imported."""
    invited = len(invitations(engine).keys() - {OWN_NAME})
    if not invited:
        return "It has a new link: the old one does not lead to it."
    common = "" if current_protocol(engine).invitation_only else " The common link is new too."
    return (
        f"The old links do not lead to it. Raters → Invitations has new ones to send, for "
        f"{counted(invited, 'invited person', 'invited people')}.{common}"
    )
