"""The public classes. They are kept thin, so that everything behind them is free to change."""

import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self, Unpack

import pandas as pd

from .content.progress import progress_on_a_terminal
from .crowd.outlook import people_needed
from .items.model import Item
from .results.archive import write_archive
from .results.archive_reader import import_archive
from .results.caveats import out_of_reach
from .results.tables import table_of
from .results.verdict import verdict_of
from .store import raters
from .store.location import location_warning
from .store.outputs import write_output
from .store.rows import RATE, QuestionRow, decode_context
from .study.assignment import Idle
from .study.catalog import Catalog
from .study.changes import Change
from .study.editing import carry_out
from .study.engine import Engine
from .study.settings import Options, make_settings
from .study.state import new_algorithm
from .study.stored_items import checked_items
from .study.transactions import reads


@dataclass(frozen=True)
class Question:
    """How much does `item` add to the items in `context`?

    >>> study = ns.open_store(":memory:").create_study("Pets", [ns.Item("cat"), ns.Item("dog")], k=1, panel=1)
    >>> question = study.ask("Ada")
    >>> question.item in ("cat", "dog"), question.context
    (True, ())
    """

    id: int
    item: str
    context: tuple[str, ...]
    #: What is asked. `Study.ask` gives only "rate", which `Study.tell` answers.
    kind: str = RATE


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


def _ids(engine: Engine, positions: Iterable[int]) -> tuple[str, ...]:
    return tuple(engine.items[position].id for position in positions)


@reads
def _result_of(engine: Engine) -> Result:
    state, verdict = engine.state, verdict_of(engine)
    return Result(
        done=state.finished,
        selected=_ids(engine, state.algorithm.selected),
        ratings=state.ratings,
        certified_epsilon=verdict.epsilon,
        guarantee=verdict.text,
        draft=_ids(engine, state.algorithm.draft),
        people=raters.head_count(engine.db, engine.id).people,
        warnings=(*verdict.caveats, *filter(None, [state.algorithm.remark])),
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
        question = self._engine.ask(rater, program=program)
        return None if isinstance(question, Idle) else self._question(question)

    def tell(self, question_id: int, rating: int) -> None:
        """Store an answer; it is durable on return.

        The same answer again changes nothing. A different one raises `NoisySubError`: undo first.
        """
        self._engine.tell(question_id, rating)

    def skip(self, question_id: int) -> None:
        """Give a question back unanswered. A skip is not a rating."""
        self._engine.skip(question_id)

    def undo(self, rater: str) -> Question:
        """Take back this person's last rating and return its question, unless others may have built on it."""
        return self._question(self._engine.undo(rater))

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
        carry_out(self._engine, Change(add=checked_items(items)))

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

    def _question(self, row: QuestionRow) -> Question:
        context = _ids(self._engine, decode_context(row.context))
        return Question(row.id, self._engine.items[row.item].id, context, row.kind)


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
        with progress_on_a_terminal() as progress:
            engine = self._catalog.create(
                name, checked, make_settings(checked, **settings), progress=progress
            )
        if hopeless := out_of_reach(engine.settings, new_algorithm(engine.settings, checked)):
            warnings.warn(hopeless, stacklevel=2)
        if engine.settings.k == len(checked) > 1:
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
