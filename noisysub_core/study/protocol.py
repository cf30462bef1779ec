"""What raters go through besides rating: consent, instructions, attention checks, a quota and completion codes."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from typing import Any
from urllib.parse import quote, urlsplit

from ..algorithms.parameters import plain_text, whole_number
from ..errors import AnswerError, SettingsError
from ..items.model import Item
from .settings import Settings

#: The id parameter and completion address that each platform uses. {code} stands for the completion code.
PLATFORMS = {
    "Prolific": ("PROLIFIC_PID", "https://app.prolific.com/submissions/complete?cc={code}"),
    "CloudResearch Connect": ("participantId", ""),
}
#: Parameters that the rater's link uses for itself.
RESERVED_PARAMETERS = ("study", "invite", "visitor", "key", "wrong")
#: The protocol's codes, and what each is called.
CODES = {
    "completion_code": "Completion code",
    "no_work_code": "Code for no work left",
    "no_consent_code": "Code for no consent",
    "skipped_code": "Code for skipping most",
    "failed_checks_code": "Code for failed checks",
}
#: What would let a stranger claim pay.
SECRETS = (*CODES, "completion_url")
_LONGEST_TEXT = 20_000


@dataclass(frozen=True)
class Known:
    """A question with a known answer: a worked example, a practice question or an attention check."""

    item: str
    context: tuple[str, ...]
    low: int
    high: int
    explanation: str = ""


@dataclass(frozen=True)
class Protocol:
    """The default asks nothing of raters but their ratings. It may be changed while a study runs."""

    consent: str = ""
    instructions: str = ""
    #: Worked examples and practice questions that suit the study: on picture cards, short texts or themes.
    card_tutorial: bool = False
    examples: tuple[Known, ...] = ()
    practice: tuple[Known, ...] = ()
    checks: tuple[Known, ...] = ()
    #: Also check with a candidate that is already in the summary, and so adds nothing.
    repeat_checks: bool = False
    check_every: int = 8
    exclude_flagged: bool = False
    quota: int | None = None
    id_parameter: str = PLATFORMS["Prolific"][0]
    completion_code: str = ""
    completion_url: str = PLATFORMS["Prolific"][1]
    invitation_only: bool = False
    no_work_code: str = ""
    no_consent_code: str = ""
    skipped_code: str = ""
    #: Two questions of each sitting say which rating to give, or which theme to tick.
    instructed_checks: bool = False
    #: What the summary is for, shown to raters under the study's name.
    purpose: str = ""
    #: Whether the consent text and the instructions are Markdown.
    markdown: bool = True
    failed_checks_code: str = ""
    #: Whether the researcher has saved the raters' path. A path that was saved blank looks like a new one.
    path_saved: bool = False
    #: The name of a theme that a rater offers reaches other raters only once the researcher has approved it.
    approve_names: bool = True

    @property
    def is_paid(self) -> bool:
        return bool(self.completion_code)

    @property
    def needs_platform_id(self) -> bool:
        """Whether a rater must bring a crowd platform's id, without which they could not be paid."""
        return self.is_paid and bool(self.id_parameter)

    def link_for(self, code: str, is_completion: bool) -> str:
        """Return the address that takes a rater back to the platform with this code, or "" if there is none.

        An address with no place for a code means "completed" by itself, so only those who completed get it.
        """
        if not code or not (is_completion or "{code}" in self.completion_url):
            return ""
        return self.completion_url.replace("{code}", quote(code, safe=""))

    def without_secrets(self) -> "Protocol":
        blanks: dict[str, Any] = dict.fromkeys(SECRETS, "")
        return replace(self, **blanks)

    def to_json(self) -> str:
        return json.dumps(asdict(self), ensure_ascii=False)

    @staticmethod
    @lru_cache(maxsize=32)
    def from_json(text: str) -> "Protocol":
        stored = json.loads(text)
        for name in ("examples", "practice", "checks"):
            stored[name] = tuple(Known(**k | {"context": tuple(k["context"])}) for k in stored.get(name, ()))
        # Texts from before there was formatting stay exactly as they were typed.
        stored.setdefault("markdown", not (stored.get("consent") or stored.get("instructions")))
        return Protocol(**stored)

    def check(self, settings: Settings, items: Sequence[Item]) -> None:
        plain_text("The consent text", self.consent, _LONGEST_TEXT, may_be_blank=True)
        plain_text("The instructions", self.instructions, _LONGEST_TEXT, may_be_blank=True)
        plain_text("The purpose", self.purpose, 500, may_be_blank=True)
        self._check_codes()
        whole_number("The number of answers for each check", self.check_every, 3, 1000)
        if self.quota is not None:
            whole_number("The quota", self.quota, 1)
            if settings.panel:
                raise SettingsError("A panel cannot have a quota, since it needs every member to the end.")
        if plain_text("The id parameter", self.id_parameter, 100, may_be_blank=True) in RESERVED_PARAMETERS:
            raise SettingsError(f"The link already uses {self.id_parameter!r}; choose another id parameter.")
        if self.completion_url and not _is_web_address(
            plain_text("The completion address", self.completion_url, 2000)
        ):
            raise SettingsError("The completion address must begin with https:// or http://.")
        if settings.theme_plan and (self.examples or self.practice or self.checks):
            raise SettingsError("Questions with known answers are ratings, so a study of themes takes none.")
        ids = {item.id for item in items}
        for known in (*self.examples, *self.practice, *self.checks):
            _check_known(known, ids, settings)

    def _check_codes(self) -> None:
        codes = [
            plain_text(f"The {title.lower()}", getattr(self, name), 200, may_be_blank=True)
            for name, title in CODES.items()
        ]
        if any(codes) and not self.completion_code:
            raise SettingsError(
                "Give a completion code too, or those who finish would be the only ones without."
            )
        if self.completion_code and self.completion_code in codes[1:]:
            raise SettingsError(
                "The other codes must differ from the completion code, or they would claim full pay."
            )


def _is_web_address(text: str) -> bool:
    try:
        return text.startswith(("https://", "http://")) and bool(urlsplit(text).netloc)
    except ValueError:
        return False


def _check_known(known: Known, ids: set[str], settings: Settings) -> None:
    for item in (known.item, *known.context):
        if item not in ids:
            raise SettingsError(
                f"A question with a known answer names {item!r}, which is not in the collection."
            )
    try:
        low, high = settings.point(known.low), settings.point(known.high)
    except AnswerError as error:
        raise SettingsError(str(error)) from None
    if low > high:
        raise SettingsError(f"The right answers for {known.item!r} run from {low} down to {high}; swap them.")
    plain_text("An explanation", known.explanation, 2000, may_be_blank=True)
