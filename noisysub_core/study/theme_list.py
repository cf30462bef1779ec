"""Reading a pasted list of themes, as a person or a chat model writes it."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from ..errors import SettingsError
from ..wording import quoted
from .theme_plan import LONGEST_NAME, MOST_SIDES, theme_name

PRAISE_AND_COMPLAINT = ("Praise", "Complaint")
FOR_AND_AGAINST = ("For", "Against")
#: How a heading may put each of those sides. "For" comes last, since it is also in "Areas for improvement".
_OTHER_WORDS = {
    "Complaint": r"complaints?|negatives?|cons|weaknesses|criticisms?|concerns|dislike[sd]?|improvements?",
    "Praise": r"praises?|positives?|pros|strengths|like[sd]",
    "Against": r"against|cons|oppos\w+|negatives?",
    "For": r"for$|^for|arguments for|in favou?r|pros|supporting|positives?",
}
_HASHES = re.compile(r"(#{1,6})\s+")
_MARKER = re.compile(r"(?:[-*+–—]\s+|[•·◦▪]\s*|\(?\d{1,3}(?:[.)](?!\d)|[、）])\s*)+")
_BOLD_START = re.compile(r"(\*\*|__)(.+?)\1(.*)")
_DESCRIPTION = re.compile(r":\s|：|\s[-–]\s|—")
#: Raters must not see a guess at the count, such as "(about 30%)" or "(12 mentions)".
_COUNT = re.compile(r"\s*[(\[][^()\[\]]*\d\s*(%|mention|response|review|comment|answer)[^()\[\]]*[)\]]$")
_LABEL = re.compile(r"(examples?|quotes?|description|summary|definition|frequency)\b.{0,8}", re.IGNORECASE)
_MOST_WORDS, _MOST_WORDS_BEFORE_A_STOP = 9, 4
#: How deep a line lies. A line that starts with hashes has their number, and a bullet adds its indent.
_TITLE, _PLAIN, _BULLET = 7, 8, 9


class ThemeList(NamedTuple):
    #: Each name, and the heading that it stood under.
    themes: tuple[tuple[str, str | None], ...]
    #: The lines that were taken for remarks or descriptions.
    left_out: tuple[str, ...]

    @property
    def headings(self) -> tuple[str, ...]:
        """The headings, if there are as many as a study can have sides."""
        found = tuple(dict.fromkeys(heading for _, heading in self.themes if heading))
        return found if 2 <= len(found) <= MOST_SIDES else ()

    def on_sides(self, sides: Sequence[str]) -> list[tuple[str, str | None]]:
        """Return each name once, with the side that its heading means, or None."""
        unique: dict[tuple[str, str | None], tuple[str, str | None]] = {}
        for name, heading in self.themes:
            side = _side_meant(heading, sides) if heading else None
            unique.setdefault((name.casefold(), side), (name, side))
        return list(unique.values())


class _Line(NamedTuple):
    typed: str
    depth: int
    #: What is left without marks, a count or a description.
    name: str
    looks_like_a_name: bool


def _side_meant(heading: str, sides: Sequence[str]) -> str | None:
    tests = [(side, f"^{re.escape(side)}s?$") for side in sides]
    tests += [(side, rf"\b({words})\b") for side, words in _OTHER_WORDS.items() if side in sides]
    tests += [(side, rf"^{re.escape(side)}s?\b") for side in sides]
    return next((side for side, test in tests if re.search(test, heading, re.IGNORECASE)), None)


def _parsed(typed: str) -> _Line:
    rest, depth = typed.strip(), _PLAIN
    if hashes := _HASHES.match(rest):
        rest, depth = rest[hashes.end() :], len(hashes[1])
    elif _MARKER.match(rest):
        indent = len(typed.expandtabs()) - len(typed.expandtabs().lstrip())
        # Bullets after a numbered line belong to it, even if they are not indented.
        depth = _BULLET + 2 * indent + (not rest.lstrip("(")[0].isdigit())
    rest = _unmarked(rest)
    bold = _BOLD_START.fullmatch(rest)
    if depth == _PLAIN and (rest.endswith((":", "：")) or (bold and not bold[3])):
        depth = _TITLE
    # In "**Slow** videos" the bold word is only stressed.
    if bold and not re.match(r"\s*[a-z]", bold[3]):
        rest = _unmarked(bold[2])
    words = _DESCRIPTION.split(re.sub(r"\*+|__|`", "", rest), maxsplit=1)[0].strip()
    name = _COUNT.sub("", words.rstrip(":：.。;, "))
    if re.fullmatch(r'["“_].*["”_]', name):
        name = name[1:-1]
    is_a_sentence = words.rstrip('"”').endswith((".", "!", "?", "。"))
    is_short = len(name.split()) <= (_MOST_WORDS_BEFORE_A_STOP if is_a_sentence else _MOST_WORDS)
    return _Line(typed.strip(), depth, name, is_short and not _LABEL.fullmatch(name))


def _unmarked(text: str) -> str:
    marker = _MARKER.match(text)
    return text[marker.end() :] if marker else text


def _below(line: _Line, later: Sequence[_Line]) -> list[_Line]:
    return list(takewhile(lambda each: each.depth > line.depth, later))


def _is_heading(line: _Line, below: Sequence[_Line]) -> bool:
    """Return whether the lines below it are themes, and not its own description."""
    if not below:
        return False
    is_a_side = any(re.fullmatch(words, line.name, re.IGNORECASE) for words in _OTHER_WORDS.values())
    if is_a_side or not line.looks_like_a_name or line.name.casefold().endswith("themes"):
        return True
    listed = [each for each in below if each.depth != _PLAIN] or below
    nearest = min(each.depth for each in listed)
    children = [each for each in listed if each.depth == nearest]
    return 2 * sum(each.looks_like_a_name for each in children) > len(children)


def _is_remark(line: _Line, has_marks: bool) -> bool:
    if line.depth == _TITLE and line.typed.endswith(":"):
        return True
    return has_marks and line.depth == _PLAIN and (not line.looks_like_a_name or line.typed.endswith("!"))


def read_list(text: str) -> ThemeList:
    """Return the names in a text that has one to a line, without bullets, numbers, bold marks or descriptions."""
    has_words = (typed for typed in text.splitlines() if re.search(r"[^\W_]", typed) and "```" not in typed)
    lines = [line for line in map(_parsed, has_words) if line.name]
    has_marks = any(line.depth != _PLAIN or line.typed.startswith("**") for line in lines)
    themes: list[tuple[str, str | None]] = []
    left_out: list[str] = []
    heading, place = None, 0
    while place < len(lines):
        line, place = lines[place], place + 1
        below = _below(line, lines[place:])
        if _is_heading(line, below):
            if line.looks_like_a_name:
                heading = line.name
            else:
                left_out.append(line.typed)
        elif not below and _is_remark(line, has_marks):
            left_out.append(line.typed)
        elif len(line.name) > LONGEST_NAME:
            raise SettingsError(
                f"{quoted(line.name)} is too long for a theme's name; keep it to {LONGEST_NAME} characters."
            )
        else:
            themes.append((theme_name(line.name), heading))
            left_out += [each.typed for each in below]
            place += len(below)
    return ThemeList(tuple(themes), tuple(left_out))
