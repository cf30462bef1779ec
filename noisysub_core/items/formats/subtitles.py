"""Timed transcripts and subtitles: WebVTT, SRT and SBV.

Cues are cut to fit a screen, so they are joined again into sentences.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...wording import places
from .. import limits
from ..reading import CollectionRead, to_skip
from ..tables.html_cells import unescaped
from ..tables.table import Table
from .delimited import lines_of
from .speech import Utterance, split_speaker, table_of_speech

_TIME = r"(?:\d{1,3}:)?\d\d?:\d\d?(?:[.,]\d{1,7})?"
_TIMING = re.compile(rf"\s*({_TIME})(?:\s*-->\s*|,(?=\d+:\d\d:\d\d\.\d+\s*$))({_TIME})(?:\s|$)")
_VOICE = re.compile(r"<v(?:\.[^\s<>]*+)?\s++([^<>]*+)>")
_MARKUP = re.compile(
    r"<rt>[^<]*+</rt>|</?(?:[cibuv]|ruby|rt)(?:\.[^\s<>]*+)?>|</?(?:font|lang)\b[^<>]*+>|<[\d:]++\.\d++>|\{\\[^{}]*+\}",
    re.IGNORECASE,
)
_SOUND = re.compile(r"\[[^\[\]]{1,40}\]|\([^()]{1,40}\)|[♪♫\s]+")
_NEW_VOICE = re.compile(r"(?:>>+|[-–]\s|-(?=[^\W\d]))\s*")
_BRACKETED_SPEAKER = re.compile(r"\[([^\[\]]{1,40})\]:\s*")
_ENDS_SENTENCE = re.compile(r"(?<!\.\.)(?<!\b[DM]r)(?<!\bMrs)(?<!\bMs)[.!?。！？؟।][\"'”’»)」]*$")
_UNSPACED = re.compile("[\u3000-\u30ff\u3400-\u9fff\uff00-\uffef]")
#: A silence of this many seconds ends a sentence that has no stop, as in automatic captions.
_PAUSE = 2.0
#: Without a stop or a pause, an item ends at the first cue after this many characters.
_LONGEST = 400
#: A caption that rolls on starts within this many seconds of the last one's end.
_ROLLING = 0.1


class _Cue(NamedTuple):
    line: int
    start: str
    end: str
    lines: list[str]


class _Piece(NamedTuple):
    """One line of a cue."""

    cue: _Cue
    text: str
    #: "" for a new speaker who is not named, and None if the line does not say.
    speaker: str | None


def looks_like_subtitles(text: str) -> bool:
    top = text[:2_000].lstrip()
    lines = [line for line in top.split("\n") if line.strip()][:2]
    if re.match(r"WEBVTT(?:\s|$)", top) or (lines and _TIMING.match(lines[0])):
        return True
    return len(lines) == 2 and lines[0].strip().isdecimal() and _TIMING.match(lines[1]) is not None


def read_subtitles(text: str, reading: CollectionRead) -> Table:
    cues = list(_cues(text, reading))
    pieces = _pieces(_without_rolling(cues), _speakers_before_colons(cues), _has_name_lines(cues))
    table = table_of_speech(_sentences(list(pieces)), "a transcript")
    reading.warn(
        "The file was read as a transcript, with sentences joined across its cues; "
        f"to read its lines, {to_skip('transcripts')}."
    )
    return table


def _cues(text: str, reading: CollectionRead) -> Iterator[_Cue]:
    cue: _Cue | None = None
    count, is_open, is_note = 0, False, False
    # Lines after a blank one are the next cue's label if there is just one, and otherwise more of this cue.
    loose: list[str] = []
    unreadable = []
    for number, line in enumerate(lines_of(text), 1):
        if timing := _TIMING.match(line):
            if cue:
                if is_open and cue.lines and cue.lines[-1].isdecimal() and len(cue.lines) > 1:
                    cue.lines.pop()
                cue.lines.extend(loose if loose and " " in loose[-1] and not cue.lines else loose[:-1])
                yield cue
            cue, is_open, is_note, loose = _Cue(number, timing[1], timing[2], []), True, False, []
            count += 1
            limits.check_count(count, limits.ROWS, "The transcript", "cues")
        elif not (line := line.strip()):
            is_open, is_note = is_open and cue is not None and not cue.lines, False
        elif "-->" in line and line[0].isdecimal():
            unreadable.append(number)
            is_open, is_note, loose = False, True, []
        elif is_note or (not is_open and re.match(r"(?:NOTE|STYLE|REGION|WEBVTT)\b", line)):
            is_note = True
        elif cue and is_open:
            cue.lines.append(line)
        else:
            loose.append(line)
    if cue:
        cue.lines.extend(line for line in loose if not line.isdecimal())
        yield cue
    if unreadable:
        reading.warn(f"Left out the cues whose times cannot be read, at {places('line', unreadable)}.")


def _seconds(time: str) -> float:
    return sum(float(part) * 60.0**i for i, part in enumerate(reversed(time.replace(",", ".").split(":"))))


def _plain(line: str) -> str:
    if "<" in line or "{" in line:
        line = _MARKUP.sub("", _VOICE.sub("", line))
    return " ".join(unescaped(line).split())


def _without_rolling(cues: list[_Cue]) -> Iterator[_Cue]:
    """Yield each cue without what it repeats of the one before, as captions that roll up or grow do."""
    shown: list[str] = []
    voice, end = None, -1.0
    waiting: _Cue | None = None
    for cue in cues:
        lines = list(map(_plain, cue.lines))
        found = _VOICE.match(cue.lines[0]) if cue.lines else None
        fresh = cue.lines
        if shown and lines and _seconds(cue.start) - end <= _ROLLING and voice == (found and found[1]):
            most = min(len(shown), len(lines), 4)
            kept = next((n for n in range(most, 0, -1) if shown[-n:] == lines[:n]), 0)
            # A whole sentence that comes again by itself, for long enough to be read, was said again.
            is_said_again = shown == lines and len(lines) == 1 and _ENDS_SENTENCE.search(lines[0])
            if not (is_said_again and _seconds(cue.end) - _seconds(cue.start) > _ROLLING):
                fresh = cue.lines[kept:]
            if not kept and lines[0].startswith(shown[-1] + " "):
                fresh = [lines[0].removeprefix(shown[-1]), *cue.lines[1:]]
        if waiting and not fresh:
            # Words that stay on the screen are not a pause.
            waiting = waiting._replace(end=cue.end)
        else:
            if waiting:
                yield waiting
            waiting = cue._replace(lines=fresh)
        shown, voice, end = lines or shown, found and found[1], _seconds(cue.end)
    if waiting:
        yield waiting


def _speakers_before_colons(cues: list[_Cue]) -> set[str]:
    """Return the words before a colon that are speakers' names, unlike "One thing" in "One thing: it is cold"."""
    firsts = [cue.lines[0] for cue in cues if cue.lines]
    if any(map(_VOICE.match, firsts)):
        return set()
    # Zoom names the speaker in every cue, however the name is written.
    opening = Counter(split_speaker(_plain(line))[0] for line in firsts)
    names = set(opening) if opening[""] * 2 < len(firsts) and len(firsts) > 1 else set()
    for cue in cues:
        for line in cue.lines:
            if ":" in line:
                name = split_speaker(_NEW_VOICE.sub("", _plain(line), count=1))[0]
                is_name = name.isupper() or (name.istitle() and (" " in name or opening[name] > 1))
                if is_name and len(name.split()) <= 4:
                    names.add(name)
    return names - {""}


def _has_name_lines(cues: list[_Cue]) -> bool:
    """Return whether each cue has its speaker on a line of its own, as in the Word files of Teams."""
    names = [cue.lines[0] for cue in cues if len(cue.lines) > 1]
    is_teams = any(re.search(r":\d[:.]", cue.start) for cue in cues[:5])
    return is_teams and len(names) * 2 > len(cues) and all(len(name) < 80 for name in names)


def _pieces(cues: Iterable[_Cue], names: set[str], has_name_lines: bool) -> Iterator[_Piece]:
    for cue in cues:
        lines = cue.lines
        speaker: str | None = None
        if has_name_lines and len(lines) > 1:
            speaker, *lines = lines
        for line in lines:
            # Names and texts alternate, after any text that comes before the first voice.
            for i, part in enumerate(_VOICE.split(line)):
                if i % 2:
                    speaker = unescaped(part).strip()
                    continue
                text = _plain(part)
                if mark := _NEW_VOICE.match(text):
                    speaker, text = speaker or "", text[mark.end() :]
                name, rest = split_speaker(text)
                if bracketed := _BRACKETED_SPEAKER.match(text):
                    speaker, text = bracketed[1], text[bracketed.end() :]
                elif name in names:
                    speaker, text = name, rest
                if text and not _SOUND.fullmatch(text):
                    yield _Piece(cue, text, speaker)
                    speaker = None


def _sentences(pieces: list[_Piece]) -> Iterator[Utterance]:
    # Where every line starts with a capital and none ends with a stop, the cues are whole remarks.
    stand_alone = all(
        piece.text[0].isupper() and not piece.text.isupper() and not _ENDS_SENTENCE.search(piece.text[-12:])
        for piece in pieces
    )
    run: list[_Piece] = []
    speaker, length = "", 0
    for piece in pieces:
        is_other = piece.speaker is not None and (piece.speaker != speaker or not piece.speaker)
        if run and (
            is_other or (stand_alone and run[-1].cue is not piece.cue) or _is_complete(run[-1], piece, length)
        ):
            yield _joined(run, speaker)
            run, length = [], 0
        speaker = speaker if piece.speaker is None else piece.speaker
        run.append(piece)
        length += len(piece.text)
    if run:
        yield _joined(run, speaker)


def _is_complete(last: _Piece, following: _Piece, length: int) -> bool:
    if last.cue is following.cue:
        return False
    if length >= _LONGEST or _ENDS_SENTENCE.search(last.text[-12:]):
        return True
    return _seconds(following.cue.start) - _seconds(last.cue.end) >= _PAUSE


def _joined(run: list[_Piece], speaker: str) -> Utterance:
    parts = [run[0].text]
    for piece in run[1:]:
        is_unspaced = _UNSPACED.match(parts[-1][-1]) and _UNSPACED.match(piece.text)
        parts.append(piece.text if is_unspaced else f" {piece.text}")
    return Utterance(run[0].cue.line, "".join(parts), speaker, run[0].cue.start.replace(",", "."))
