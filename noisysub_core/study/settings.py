"""A study's settings, checked. `changes` says which of them can change later."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from numbers import Real
from typing import Any, Unpack, cast

from ..algorithms.parameters import number, plain_text, whole_number
from ..algorithms.posing import Parameters, default_algorithm, pose, pose_themes, refuse_unknown
from ..algorithms.problem import USUAL_SITTING, Noise, Problem, Scope
from ..algorithms.registry import entry
from ..errors import AnswerError, SettingsError
from ..items.model import Item, groups_of
from ..objectives.matroids import Matroid, partition
from . import theme_plan
from .theme_plan import ThemeOptions, ThemePlan

DEFAULT_QUESTION = "How much does this add?"
DEFAULT_LEASE_SECONDS = 120.0
MOST_POINTS = 101
_DEFAULT_LABELS = {
    2: ("Nothing", "Something"),
    3: ("Nothing", "Some", "A lot"),
    4: ("Nothing", "A little", "Some", "A lot"),
    5: ("Nothing", "A little", "Some", "A lot", "A great deal"),
}


class Mode(StrEnum):
    CROWD = "crowd"
    PANEL = "panel"
    PRACTICE = "practice"


class Options(Parameters, ThemeOptions, total=False):
    """What a caller may say about a study besides. `Settings` is the same, checked and with nothing left open."""

    algorithm: str | None
    group_by: str | None
    per_group: int | None
    panel: int | None
    practice: bool
    quota: int | None
    people: int | None
    scale: tuple[int, int]
    labels: Sequence[str] | None
    question: str
    lease_seconds: float
    start_with: Sequence[str] | None
    use_content: bool
    content_columns: Sequence[str] | None


@dataclass(frozen=True)
class Past:
    """What a changed study was before, as far as replaying its decisions needs."""

    scopes: tuple[Scope, ...] = ()
    #: Its settings under another algorithm, all of whose stages are below `first_stage`.
    former: "Settings | None" = None
    first_stage: int = 0
    #: A limit on its ratings has been lifted, and estimates that were made under it may stand. Only the audit asks.
    had_limit: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class Settings:
    """A study's checked settings.

    `epsilon` and `cost` are fractions of the rating scale. A parameter that the algorithm lacks is None.
    """

    algorithm: str
    k: int | None
    epsilon: float
    delta: float
    alpha: float | None
    cost: float | None
    budget: int | None
    group_by: str | None
    per_group: int | None
    panel: int | None
    practice: bool
    scale: tuple[int, int]
    labels: tuple[str, ...]
    question: str
    seed: int
    lease_seconds: float
    quota: int | None = None
    people: int | None = None
    #: Item ids.
    start_with: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()
    past: Past = Past()
    use_content: bool = True
    content_columns: tuple[str, ...] = ()
    #: None unless the study finds or counts themes.
    theme_plan: ThemePlan | None = None

    @property
    def sides(self) -> tuple[str, ...]:
        return self.theme_plan.sides if self.theme_plan else ()

    @property
    def keeps_to_plan(self) -> bool:
        """Whether a study of themes still has the people and the quota that earn it the narrower ranges."""
        return self.theme_plan is not None and self.theme_plan.sittings == (self.people, self.quota)

    @property
    def mode(self) -> Mode:
        return Mode.PRACTICE if self.practice else Mode.PANEL if self.panel else Mode.CROWD

    @property
    def seats(self) -> int | None:
        """The most people whose ratings count."""
        return self.panel or self.people

    @property
    def most_ratings(self) -> int | None:
        """What the budget pays for, or the people have time for."""
        return min(filter(None, (self.budget, (self.people or 0) * (self.quota or 0))), default=None)

    @property
    def by_cost(self) -> bool:
        return entry(self.algorithm).by_cost

    @property
    def looks_at_content(self) -> bool:
        return self.use_content and entry(self.algorithm).uses_content

    @property
    def steps(self) -> int:
        return self.scale[1] - self.scale[0]

    def problem(self, items: Sequence[Item]) -> Problem:
        matroid = group_limit(items, self.group_by, self.per_group)
        scope = self.scope(items)
        return Problem(
            n=len(items),
            matroid=matroid and matroid.truncated(self.k or 0),
            noise=Noise.bounded(levels=self.steps + 1, panel=self.panel),
            epsilon=self.epsilon,
            delta=self.delta,
            k=self.k or 0,
            alpha=self.alpha or 0.0,
            cost=self.cost or 0.0,
            budget=self.most_ratings,
            seed=self.seed,
            quota=self.quota,
            people=self.people,
            named_raters=not self.practice,
            pinned=scope.pinned,
            absent=scope.removed,
            earlier=self.past.scopes,
            first_stage=self.past.first_stage,
            themes=self.theme_plan.task(items, self.k) if self.theme_plan else None,
        )

    def scope(self, items: Sequence[Item]) -> Scope:
        positions = (
            {item.id: place for place, item in enumerate(items)} if self.start_with or self.removed else {}
        )
        pinned, removed = (tuple(positions[item] for item in ids) for ids in (self.start_with, self.removed))
        return Scope(len(items), self.k or 0, pinned, removed)

    def fraction(self, value: int) -> float:
        return (value - self.scale[0]) / self.steps

    def point(self, value: object) -> int:
        """Return `value` as a point of the scale, or raise `AnswerError`."""
        low, high = self.scale
        if isinstance(value, Real) and not isinstance(value, bool) and value in range(low, high + 1):
            return int(float(value))
        raise AnswerError(f"A rating must be a whole number from {low} to {high}, not {value!r}.")

    def to_json(self) -> str:
        return json.dumps(asdict(self), ensure_ascii=False)

    @classmethod
    def from_json(cls, text: str) -> "Settings":
        stored = json.loads(text)
        past = stored.pop("past", None) or asdict(Past())
        if stored.get("theme_plan"):
            stored["theme_plan"] = ThemePlan.from_stored(stored["theme_plan"])
        former = past["former"] and cls.from_json(json.dumps(past["former"]))
        scopes = tuple(Scope(n, k, tuple(pinned), tuple(removed)) for n, k, pinned, removed in past["scopes"])
        fields: Any = {
            name: tuple(value) if isinstance(value, list) else value for name, value in stored.items()
        }
        return cls(**fields, past=Past(scopes, former, past["first_stage"], past.get("had_limit", False)))

    def options(self) -> Options:
        """Return the options that would make a new study like this one."""
        names = (name for name in Options.__annotations__ if name not in ThemeOptions.__annotations__)
        given: Any = {name: getattr(self, name) for name in names}
        return cast(Options, given | (self.theme_plan.options() if self.theme_plan else {}))


def group_limit(items: Sequence[Item], group_by: str | None, per_group: int | None) -> Matroid | None:
    """Return the matroid for a limit such as "at most two from each group", or None if there is no limit."""
    if group_by is None and per_group is None:
        return None
    if group_by is None or per_group is None:
        raise SettingsError("A limit for groups needs both group_by, a column, and per_group, a number.")
    return partition(groups_of(items, group_by), whole_number("per_group", per_group, 1))


def default_labels(points: int) -> tuple[str, ...]:
    return _DEFAULT_LABELS.get(points) or ("Nothing", *[""] * (points - 2), "A great deal")


def _checked_scale(scale: object) -> tuple[int, int]:
    if isinstance(scale, str) or not isinstance(scale, Sequence) or len(scale) != 2:
        raise SettingsError(f"scale must be its lowest and highest rating, such as (0, 4), not {scale!r}.")
    low = whole_number("The scale's lowest rating", scale[0], -1000, 1000)
    return low, whole_number("The scale's highest rating", scale[1], low + 1, low + MOST_POINTS - 1)


def _checked_labels(labels: Sequence[str] | None, points: int) -> tuple[str, ...]:
    if labels is None:
        return default_labels(points)
    if isinstance(labels, str) or not isinstance(labels, Sequence) or len(labels) != points:
        raise SettingsError(f"labels must be a list of {points} texts, one for each point of the scale.")
    return tuple(plain_text("A label", label, 80, may_be_blank=True) for label in labels)


def _checked_pins(
    pins: Sequence[str] | None, items: Sequence[Item], algorithm: str, k: int
) -> tuple[str, ...]:
    if pins is not None and (isinstance(pins, str) or not isinstance(pins, Sequence)):
        raise SettingsError(f"The pinned items must be a list of ids, not {pins!r}.")
    if not pins:
        return ()
    if not entry(algorithm).revisable:
        raise SettingsError(f"{algorithm} cannot start with pinned items; draft-ctg can.")
    ids = {item.id for item in items}
    for pin in pins:
        if not isinstance(pin, str) or pin not in ids:
            raise SettingsError(f"There is no item {pin!r} to pin.")
    if len(set(pins)) < len(pins):
        raise SettingsError("An item is pinned twice.")
    if len(pins) >= k:
        raise SettingsError(
            f"Pinning {len(pins)} leaves nothing to choose for a summary of {k}; ask for a longer one."
        )
    return tuple(pins)


def _about_content(given: Options, algorithm: str) -> tuple[bool, tuple[str, ...]]:
    """Return whether the content is used, and which columns. What those hold is checked when they are read."""
    use_content, columns = given.get("use_content", True), given.get("content_columns")
    if not isinstance(use_content, bool):
        raise SettingsError(f"use_content must be True or False, not {use_content!r}.")
    if columns is not None and (isinstance(columns, str) or not isinstance(columns, Sequence)):
        raise SettingsError(f"content_columns must be a list of column names, not {columns!r}.")
    if columns and not use_content:
        raise SettingsError("content_columns would go unused, since use_content is False.")
    if columns and not entry(algorithm).uses_content:
        raise SettingsError(f"{algorithm} makes no use of content_columns; draft-ctg does.")
    return use_content, tuple(dict.fromkeys(plain_text("A column's name", name) for name in columns or ()))


def _who_rates(given: Options) -> tuple[int | None, bool, int | None, int | None]:
    """Return the panel, whether it is practice, the quota and the people."""
    panel, practice = given.get("panel"), given.get("practice", False)
    quota, people = given.get("quota"), given.get("people")
    if not isinstance(practice, bool):
        raise SettingsError(f"practice must be True or False, not {practice!r}.")
    if panel is not None:
        panel = whole_number("panel, the number of people,", panel, 1, 100_000)
        if practice:
            raise SettingsError("A study is either a panel or practice, not both.")
    if panel is not None and (quota, people) != (None, None):
        raise SettingsError("A panel takes no quota or people, since it needs every member to the end.")
    if people is not None:
        people = whole_number("people", people, 1, 100_000)
        quota = USUAL_SITTING if quota is None else quota
    if quota is not None:
        quota = whole_number("quota, the most questions for one person,", quota, 1, 1_000_000)
    return panel, practice, quota, people


def make_settings(items: Sequence[Item], **given: Unpack[Options]) -> Settings:
    refuse_unknown("create_study", given, Options)
    group_by, per_group = given.get("group_by"), given.get("per_group")
    matroid = group_limit(items, group_by, per_group)
    panel, practice, quota, people = _who_rates(given)
    if (algorithm := given.get("algorithm")) is None:
        in_sittings = quota is not None or bool(given.get("start_with") or given.get("content_columns"))
        algorithm = default_algorithm(given, matroid is not None, in_sittings)
    chosen = entry(algorithm)
    low, high = _checked_scale(given.get("scale", (0, 4)))
    noise = Noise.bounded(levels=high - low + 1, panel=panel)
    parameters: Any = {name: value for name, value in given.items() if name in Parameters.__annotations__}
    plan = None
    if chosen.finds_themes:
        is_planned = people and quota and not given.get("budget")
        plan = theme_plan.checked_plan(items, given, (people or 0, quota or 0) if is_planned else None)
        problem = pose_themes(len(items), **parameters)
    else:
        theme_plan.refuse_theme_options(algorithm, given)
        problem = pose(algorithm, len(items), noise, matroid=matroid, **parameters)
    if problem.cost >= 1:
        raise SettingsError(f"cost is a fraction of the scale, so it must be below 1, not {given['cost']!r}.")
    if problem.epsilon >= 1 and not chosen.by_cost:
        raise SettingsError(
            f"epsilon is a fraction of the scale, so it must be below 1, not {given['epsilon']!r}."
        )
    use_content, content_columns = _about_content(given, algorithm)
    return Settings(
        algorithm=algorithm,
        k=problem.k or None,
        epsilon=problem.epsilon,
        delta=problem.delta,
        alpha=problem.alpha if chosen.takes_alpha else None,
        cost=problem.cost if chosen.by_cost else None,
        budget=problem.budget,
        group_by=group_by,
        per_group=None if per_group is None else int(per_group),
        panel=panel,
        practice=practice,
        scale=(low, high),
        labels=_checked_labels(given.get("labels"), high - low + 1),
        question=plain_text(
            "The question", given.get("question", theme_plan.QUESTION if plan else DEFAULT_QUESTION)
        ),
        seed=problem.seed,
        lease_seconds=number("lease_seconds", given.get("lease_seconds", DEFAULT_LEASE_SECONDS), below=1e9),
        quota=quota,
        people=people,
        start_with=_checked_pins(given.get("start_with"), items, algorithm, problem.k),
        use_content=use_content,
        content_columns=content_columns,
        theme_plan=plan,
    )
