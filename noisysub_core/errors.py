"""Every error raised on purpose. Each message is one sentence, fit to show to a user."""


class NoisySubError(Exception):
    """The root of all NoisySub errors."""


class SettingsError(NoisySubError, ValueError):
    """A setting is missing, out of range, or does not apply."""


class CollectionError(NoisySubError, ValueError):
    """A collection cannot be read, or cannot be read in only one way."""

    #: The keyword of `load_items` that would settle it, if one would, and the values that it could take.
    option: str | None = None
    choices: tuple[str | int, ...] = ()


class AnswerError(NoisySubError, ValueError):
    """An answer, skip or undo was refused, and nothing changed."""


class NotFoundError(NoisySubError, LookupError):
    """No study, question or rater has this id."""


class StoreError(NoisySubError):
    """The database cannot be opened or written. A write that raises this stored nothing."""
