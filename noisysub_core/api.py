"""The public classes. They are kept thin, so that everything behind them is free to change."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Self, Unpack

import pandas as pd

from .algorithms.parts.themes import MATCH
from .content.progress import progress_on_a_terminal
from .crowd.outlook import people_needed
from .errors import AnswerError
from .items.collection import tally_of
from .items.masking import unmasked_warning
from .items.model import Item
from .questions.base import Posed, ShownTheme
from .questions.match import sentences_of
from .questions.registry import kind_of
from .questions.ticking import Ticking
from .results.archive import write_archive
from .results.archive_reader import import_archive
from .results.caveats import out_of_reach
from .results.denominator import denominator
from .results.tables import table_of
from .results.theme_views import ThemeView, themes_of
from .results.verdict import verdict_of
from .store import raters
from .store.location import location_warning
from .store.outputs import write_output
from .store.rows import RATE, QuestionRow
from .study.assignment import Idle
from .study.catalog import Catalog
from .study.changes import Change
from .study.editing import carry_out
from .study.engine import Engine
from .study.settings import Options, make_settings
from .study.state import new_algorithm, probe_of
from .study.stored_items import checked_items
from .study.transactions import reads


@dataclass(frozen=True)
class Option:
    """A theme that a question shows, or in a "quote" question, one of the quotes."""

    id: int
    name: str
    side: str | None
    quote: str


@dataclass(frozen=True)
class Offer:
    """A new theme, which one of a question's `sentences` says.

    >>> ns.Offer(sentence=0, name="Too fast", side="Complaint").name
    'Too fast'
    """

    sentence: int
    name: str
    side: str | None = None


@dataclass(frozen=True)
class Question:
    """How much does `item` add to the items in `context`? A `themes` study asks other kinds of question.

    >>> study = ns.open_store(":memory:").create_study("Pets", [ns.Item("cat"), ns.Item("dog")], k=1, panel=1)
    >>> question = study.ask("Ada")
    >>> question.item in ("cat", "dog"), question.context
    (True, ())
    """

    id: int
    item: str
    context: tuple[str, ...]
    #: `Study.tell` answers "rate". `Study.answer` answers the others:
    #: "match": which of `options` does the response `item` say?
    #: "same": which of `options` is the same as `theme`?
    #: "quote": which of `options` is the best quote for `theme`?
    kind: str = RATE
    options: tuple[Option, ...] = ()
    #: The sentences of the response, for "match".
    sentences: tuple[str, ...] = ()
    theme: Option | None = None


@dataclass(frozen=True)
class Theme:
    """A theme that was chosen, and how many responses say it."""

    id: int
    name: str
    side: str | None
    #: A sentence that says it, and the id of the response that it comes from. Both are empty until there is one.
    quote: str
    item: str
    #: `ticked` over `read`, and its range.
    share: float
    lower: float
    upper: float
    ticked: int
    read: int


@dataclass(frozen=True)
class Result:
    """A study at one moment.

    >>> study = ns.open_store(":memory:").create_study("Pets", [ns.Item("cat"), ns.Item("dog")], k=1, people=5)
    >>> result = study.result()
    >>> result.done, result.selected, len(result.draft)
    (False, (), 1)
    """

    done: bool
    #: Item ids, in the order they were chosen.
    selected: tuple[str, ...]
    #: How many ratings count, leaving out undone ones.
    ratings: int
    #: The ε that the ratings certify. None before the study is done, and when nothing is guaranteed.
    certified_epsilon: float | None
    #: What is guaranteed, or why nothing is, in plain words, followed by any caveats.
    guarantee: str
    #: The summary that ending the study now would give. Once it is done, this is `selected`.
    draft: tuple[str, ...] = ()
    #: How many people have a rating that counts.
    people: int = 0
    #: What else a reader of the result should know, a sentence each.
    warnings: tuple[str, ...] = ()
    #: For a `themes` study: those that ending it now would choose, by side and then by share.
    themes: tuple[Theme, ...] = ()
    #: Which of the file's rows were left out before the study began, and why. It is empty if none was.
    denominator: str = field(default="", repr=False)


def _ids(engine: Engine, positions: Iterable[int]) -> tuple[str, ...]:
    return tuple(engine.items[position].id for position in positions)


def _option(theme: ShownTheme) -> Option:
    return Option(theme.id, theme.name, theme.side, theme.quote)


@reads
def _question_of(engine: Engine, row: QuestionRow) -> Question:
    probe = probe_of(row)
    question, kind = (
        Question(row.id, engine.items[row.item].id, _ids(engine, probe.context), row.kind),
        kind_of(probe),
    )
    if not isinstance(kind, Ticking):
        return question
    posed = Posed(probe, engine.items, engine.settings, engine.themes_in(row))
    subject = kind.subject(posed)
    return replace(
        question,
        options=tuple(map(_option, kind.shown_options(posed))),
        sentences=tuple(sentences_of(posed)) if row.kind == MATCH else (),
        theme=subject and _option(subject),
    )


def _theme(engine: Engine, theme: ThemeView) -> Theme:
    share, item = theme.share, engine.items[theme.quote.item].id if theme.quote else ""
    figures = share.estimate, share.lower, share.upper, share.ticked, share.read
    return Theme(theme.number, theme.name, theme.side, theme.quote_text, item, *figures)


@reads
def _result_of(engine: Engine) -> Result:
    state, verdict = engine.state, verdict_of(engine)
    themes = tuple(_theme(engine, theme) for theme in view.chosen) if (view := themes_of(engine)) else ()
    quoted = tuple(dict.fromkeys(theme.item for theme in themes if theme.item))
    return Result(
        done=state.finished,
        selected=quoted if view and state.finished else _ids(engine, state.algorithm.selected),
        ratings=state.ratings,
        certified_epsilon=verdict.epsilon,
        guarantee=verdict.text,
        draft=quoted if view else _ids(engine, state.algorithm.draft),
        people=raters.head_count(engine.db, engine.id).people,
        warnings=(*verdict.caveats, *filter(None, [state.algorithm.remark])),
        themes=themes,
        denominator=denominator(engine.tally, len(engine.items), has_themes=view is not None),
    )


class Study:
    """A handle on one stored study. Any number of threads and processes may use the study at once.

    >>> study = ns.open_store(":memory:").create_study("Pets", [ns.Item("cat"), ns.Item("dog")], k=1, panel=1)
    >>> while question := study.ask("Ada"):
    ...     study.tell(question.id, 4 if question.item == "dog" else 1)
    >>> study.result().selected
    ('dog',)
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def __repr__(self) -> str:
        return f"<Study {self.id} {self._engine.name!r}>"

    @property
    def id(self) -> str:
        return self._engine.id

    @property
    def name(self) -> str:
        self._engine.refresh()
        return self._engine.name

    @property
    def items(self) -> Sequence[Item]:
        """The study's items, without those that were removed."""
        self._engine.refresh()
        return self._engine.present_items

    @property
    def token(self) -> str:
        """The secret in the raters' link. Whoever has it can rate."""
        return self._engine.token

    def ask(self, rater: str, *, program: bool = False) -> Question | None:
        """Return a question for this person, or None when there is nothing for them now.

        Asking again before they answer returns the same question, for as long as it is wanted. `program` declares
        that the rater is software, which every table and claim then says.
        """
        question = self._engine.ask(rater, program=program, any_kind=self._takes_any_kind)
        return None if isinstance(question, Idle) else _question_of(self._engine, question)

    def tell(self, question_id: int, rating: int) -> None:
        """Store an answer; it is durable on return.

        The same answer again changes nothing. A different one raises `NoisySubError`: undo first.
        """
        self._engine.tell(question_id, rating)

    def answer(self, question_id: int, *, ticks: Iterable[int] = (), offers: Iterable[Offer] = ()) -> None:
        """Store the answer to a question that is not a rating, as `tell` does. `ticks` are ids of its options.

        >>> texts = [ns.Item("a", "Clear lectures. Far too fast.")]
        >>> study = ns.open_store(":memory:").create_study("Course", texts, algorithm="themes", k=1)
        >>> question = study.ask("Ada")
        >>> study.answer(question.id, offers=[ns.Offer(sentence=1, name="Too fast")])
        >>> study.result().themes[0].quote
        'Far too fast.'
        """
        if not self._takes_any_kind:
            raise AnswerError("Every question of this study needs a rating, so use tell.")
        if isinstance(offers, Iterable) and not isinstance(offers, str | Mapping):
            offers = [asdict(offer) if isinstance(offer, Offer) else offer for offer in offers]  # type: ignore[misc]
        self._engine.answer(question_id, {"ticks": ticks, "offers": offers})

    def skip(self, question_id: int) -> None:
        """Give a question back unanswered. A skip is not a rating."""
        self._engine.skip(question_id)

    def undo(self, rater: str) -> Question:
        """Take back this person's last rating and return its question, unless others may have built on it."""
        return _question_of(self._engine, self._engine.undo(rater, self._takes_any_kind))

    def people_needed(self) -> int:
        """Return roughly how many more people the study needs before it can go on, or 0 if its raters will do."""
        return people_needed(self._engine)

    def end(self) -> None:
        """Stop asking, and complete the summary from the estimates so far."""
        self._engine.end()

    def reword(
        self, *, name: str | None = None, question: str | None = None, labels: Sequence[str] | None = None
    ) -> None:
        """Correct what raters read. The record keeps what each of them saw."""
        carry_out(self._engine, Change(name=name, question=question, labels=labels))

    def remove_item(self, item_id: str) -> None:
        """Stop showing or choosing an item. Its ratings stay in the record."""
        carry_out(self._engine, Change(remove=[item_id]))

    def add_items(self, items: Iterable[Item]) -> None:
        """Add items to the study. No pick stays certified, since none has been tested against them."""
        checked = checked_items(items)
        if exposed := unmasked_warning(items, checked):
            warnings.warn(exposed, stacklevel=2)
        carry_out(self._engine, Change(add=checked))

    def pin(self, item_ids: Sequence[str]) -> None:
        """Make the summary start with exactly these items, as `start_with` does."""
        carry_out(self._engine, Change(pins=item_ids))

    def extend(
        self,
        *,
        k: int | None = None,
        people: float | None = None,
        quota: int | None = None,
        budget: float | None = None,
    ) -> None:
        """Set these to new totals. A study that had finished goes on, if there is more to ask.

        `math.inf` lifts the limit on `people` or the `budget`. The `quota` can only grow.
        """
        carry_out(self._engine, Change(k=k, people=people, quota=quota, budget=budget))

    def continue_as_draft(self, k: int | None = None) -> None:
        """Hand the study and all its ratings to `draft-ctg`, which takes every change."""
        carry_out(self._engine, Change(as_draft=True, k=k))

    def result(self) -> Result:
        """Return the study's summary so far, and what may be claimed of it."""
        self._engine.pass_over_leavers()
        return _result_of(self._engine)

    def table(self, name: str, *, pseudonyms: bool = False) -> pd.DataFrame:
        """Return a table, such as "summary", "ratings" or "raters". docs/data-format.md lists them all."""
        table = table_of(self._engine, name, pseudonyms)
        return pd.DataFrame(table.rows, columns=list(table.columns))

    def save_archive(self, path: str | os.PathLike[str], *, pseudonyms: bool = False) -> None:
        """Write the whole study to a ZIP that `Store.import_study` continues and `noisysub check` audits.

        An existing file is replaced only once the archive is whole, and never if it is a database.
        """
        engine = self._engine
        write_output(path, lambda file: write_archive(engine, file, pseudonyms), engine.database.path)

    @property
    def _takes_any_kind(self) -> bool:
        """Whether the study was made to ask other questions than ratings. No other is ever given one."""
        return self._engine.settings.theme_plan is not None


class Store:
    """The studies in one SQLite file.

    >>> with ns.open_store("studies.db") as store:
    ...     study = store.create_study("Pets", [ns.Item("cat"), ns.Item("dog")], k=1, people=5)
    >>> with ns.open_store("studies.db") as store:
    ...     store.study(study.id).name
    'Pets'
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._catalog = Catalog(path)

    def create_study(self, name: str, items: Iterable[Item], **settings: Unpack[Options]) -> Study:
        """Check the settings and store a new study. docs/python.md describes each one."""
        checked = checked_items(items)
        if exposed := unmasked_warning(items, checked):
            warnings.warn(exposed, stacklevel=2)
        with progress_on_a_terminal() as progress:
            engine = self._catalog.create(
                name, checked, make_settings(checked, **settings), progress=progress, tally=tally_of(items)
            )
        if hopeless := out_of_reach(engine.settings, new_algorithm(engine.settings, checked)):
            warnings.warn(hopeless, stacklevel=2)
        if engine.settings.k == len(checked) > 1 and not engine.settings.theme_plan:
            every = f"All {len(checked):,} items will be chosen, so the ratings will only put them in order."
            warnings.warn(every, stacklevel=2)
        return Study(engine)

    def study(self, study_id: str) -> Study:
        """Return the study with this id, or raise `NotFoundError`."""
        return Study(self._catalog.open(str(study_id)))

    def import_study(self, archive: str | os.PathLike[str]) -> Study:
        """Store the study that an archive holds, and return it. It gets a new link."""
        return Study(import_archive(self._catalog, archive))

    def studies(self) -> dict[str, str]:
        """Return each study's name by its id, newest first."""
        return {row.id: row.name for row in self._catalog.listing()}

    def close(self) -> None:
        """Close the file, leaving it complete in itself and ready to copy."""
        self._catalog.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def open_store(path: str | os.PathLike[str]) -> Store:
    """Open a database, creating it or bringing it up to this release's format as needed."""
    store = Store(path)
    if warning := location_warning(store._catalog.database.path):
        warnings.warn(warning, stacklevel=2)
    return store
