"""Checking numbers and texts that a user gave."""

from numbers import Integral, Real

from ..errors import SettingsError

#: Smaller values overflow the sample counts, long after they stop being affordable.
SMALLEST = 1e-9
_LARGEST = 2**62
_LONGEST_TEXT = 500


def whole_number(name: str, value: object, low: int, high: int = _LARGEST) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        limits = f"of at least {low}" if high == _LARGEST else f"from {low} to {high}"
        raise SettingsError(f"{name} must be a whole number {limits}, not {value!r}.")
    return int(value)


def number(name: str, value: object, *, zero_allowed: bool = False, below: float | None = None) -> float:
    if (
        isinstance(value, Real)
        and not isinstance(value, bool)
        and value < (below or _LARGEST)
        and not value < 0
    ):
        if float(value) >= SMALLEST or (zero_allowed and value == 0):
            return float(value)
        if float(value) > 0:
            raise SettingsError(f"{name} must be at least {SMALLEST:g}, not {value!r}.")
    limits = ("0 or more" if zero_allowed else "above 0") + (f" and below {below:g}" if below else "")
    raise SettingsError(f"{name} must be a number that is {limits}, not {value!r}.")


def plain_text(name: str, value: object, longest: int = _LONGEST_TEXT, may_be_blank: bool = False) -> str:
    if not isinstance(value, str):
        raise SettingsError(f"{name} must be text, not {type(value).__name__}.")
    if not (may_be_blank or value.strip()):
        raise SettingsError(f"{name} must not be blank.")
    if len(value) > longest:
        raise SettingsError(f"{name} must be at most {longest:,} characters long, not {len(value):,}.")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise SettingsError(f"{name} is not valid Unicode.") from None
    return value
