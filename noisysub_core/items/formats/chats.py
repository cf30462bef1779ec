"""Chats and transcripts in which a line with a time starts each message: WhatsApp, Zoom and Teams."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ...wording import counted, places
from .. import limits
from ..reading import CollectionRead, to_skip
from ..tables.table import Table
from .delimited import lines_of
from .speech import Utterance, table_of_speech

_SAMPLE = 4_000
#: How many lines of title may stand above the first message.
_TITLE_LINES = 5
#: Marks of direction, which phones put around names and dates. iOS also starts its own notices with the first.
_MARK = "\u200e"
_MARKS = "\u200e\u200f\u202a\u202b\u202c\u2066\u2068\u2069"
_WITHOUT_MARKS = str.maketrans("", "", _MARKS)

_DATE = r"\d{1,4}\u200f?[./-] ?\d\d?\u200f?[./-] ?\d{1,4}\.?"
_CLOCK = r"\d\d?[:.]\d\d(?:[:.]\d\d)?"
# Words such as "PM", "a. m.", "klo", "um" and "下午" come before or after the clock.
_WORDS = r"[^\d\n\[\]:-]{0,16}"
_STAMP = rf"(?P<time>{_DATE}{_WORDS}{_CLOCK}{_WORDS}?|{_CLOCK}{_WORDS}{_DATE})"
_ZOOM_TIME = r"(?P<time>(?:\d{4}-\d\d-\d\d )?\d\d:\d\d:\d\d)"
_FROM = "From|Von|De|Da|Van|Od|Från|Fra|От|Kimden|Từ|Dari|发件人|來自|從|从|開始|送信者|발신자|시작"
_TO = re.compile(
    r"\s+(?:to|To|an|An|à|À|a|A|para|Para|naar|aan|do|till|til|кому|Кому|对|到|至|終了|수신자)\s+"
)
_PRIVATE = re.compile(
    r"\((?:direct message|privately|private|privat|direktnachricht|message direct|en privé|mensaje directo|"
    r"privado|mensagem direta|messaggio diretto)\)",
    re.IGNORECASE,
)
_WHATSAPP_NOTICE = re.compile(
    r"<[^<>\n]{0,30}(?:omit|omis|omess|medi|média|médi|multim|ausgeschlossen|weggelaten|oculta|pomini|медиа|файл|"
    r"الوسائط|メディア|媒体|媒體|미디어)[^<>\n]{0,30}>|<[^<>:\n]{1,20}: [^<>\n]{1,200}\.\w{2,4}>|null|"
    r"(?:image|video|audio|sticker|GIF|document|Contact card) omitted|Missed (?:voice|video) call|"
    r"(?:Bild|Video|Audio|Sticker|GIF) weggelassen|(?:imagen|video|audio|sticker) omitid[oa]|image absente|"
    r"Messages (?:and calls|to this \w+)(?: and calls)? are (?:now secured with )?end-to-end encrypt.*|"
    r"Waiting for this message.{0,40}|(?:live )?location(?: shared|: https\S+)|"
    r"(?:This message was deleted|You deleted this message|Diese Nachricht wurde gelöscht|"
    r"Du hast diese Nachricht gelöscht|Ce message a été supprimé|Vous avez supprimé ce message|"
    r"Se eliminó este mensaje|Eliminaste este mensaje|Este mensaje fue eliminado|Mensagem apagada|"
    r"Esta mensagem foi apagada|Você apagou esta mensagem|Questo messaggio è stato eliminato|"
    r"Hai eliminato questo messaggio|Dit bericht is verwijderd|Данное сообщение удалено|Bu mesaj silindi|"
    r"Pesan ini (?:telah )?dihapus)\.?",
    re.IGNORECASE,
)
_OMITTED = "omitted|weggelassen|absente?|omise?|omitid[oa]|omess[oa]|weggelaten|ocultad[oa]"
#: What iOS puts after a caption, or after a document's name and its number of pages.
_AFTER_WORDS = re.compile(
    rf"{_MARK}<[^<>\n]*+>|{_MARK}\w++ (?:{_OMITTED})$|^[^\n]{{1,200}}\.\w{{3,4}} • {_MARK}.*"
)
_POLL = re.compile(r"[^\W\d_a-z]{4,12}:\n.+\n[^\W\d_a-z]{4,12}: .*\(\d+ \w+\)")
_ATTACHED = re.compile(
    r"(?:[A-Z]{3}-\d{8}-WA\d+\.\w+|[^\n]{1,100}\.(?:pdf|docx?|xlsx?|vcf)) \([^()\n]{2,30}\)(?:\n|$)"
)
_EDITED = re.compile(
    r"<[^<>\n]{0,40}(?:edit|bearbeitet|modifi|bewerkt|изменено)[^<>\n]{0,20}>$", re.IGNORECASE
)
_REACTION = re.compile(
    r'(?:Reacted to|Removed an? \S+ (?:reaction )?from|Hat auf|A réagi à|Reaccionó a|Reagiu a) ["“„«].*["”“»].{0,30}',
    re.DOTALL,
)
_REPLY = re.compile(
    r'(?:Replying to|Antwort auf|Antworten auf|En réponse à|Respondiendo a) ["“„«].{0,100}?["”“»] *\n',
    re.DOTALL,
)


def _whatsapp_message(who: str, text: str) -> tuple[str, str]:
    """Return the sender and the words of a WhatsApp message. A notice has no words."""
    # Android writes a notice with no sender, so any colon in it belongs to a quoted name of the group.
    if not who or sum(map(who.count, '"“”„«»')) % 2:
        return "", ""
    words = text.lstrip("\u200f ")
    if words.startswith(_MARK) and not _ATTACHED.match(words[1:]):
        return "", ""
    words = _AFTER_WORDS.sub("", words.rstrip()).translate(_WITHOUT_MARKS).strip()
    if _POLL.match(words):
        return "", ""
    if words.endswith(">"):
        words = words[:-80] + _EDITED.sub("", words[-80:])
    if attached := _ATTACHED.match(words):
        words = words[attached.end() :]
    first, _, rest = words.partition("\n")
    return who.lstrip("~ \u202f"), rest if _WHATSAPP_NOTICE.fullmatch(first.strip()) else words


def _zoom_message(who: str, text: str) -> tuple[str, str]:
    """Return the sender and the words of a Zoom message. A reaction has no words, nor has a private message."""
    words = "\n".join(line.removeprefix("\t") for line in text.split("\n")).strip()
    if _PRIVATE.search(who) or _REACTION.fullmatch(words):
        return "", ""
    if reply := _REPLY.match(words):
        words = words[reply.end() :]
    recipients = list(_TO.finditer(who))
    return who[: recipients[-1].start()] if recipients else who, words


def _turn(who: str, text: str) -> tuple[str, str]:
    return who, " ".join(line for line in text.split("\n") if line and not _TEAMS_NOTICE.fullmatch(line))


_TEAMS_NOTICE = re.compile(r".{1,80} (?:started|stopped) transcription")


class _Form(NamedTuple):
    kind: str
    #: The line that starts a message, with the groups `time`, `who` and `text`.
    start: re.Pattern[str]
    message: Callable[[str, str], tuple[str, str]]


_SENDER = r"(?:(?P<who>[^:：\n]{1,80}?)\s?(?::(?:\s|$)|：))?(?P<text>.*)"
_WHATSAPP = "a WhatsApp chat"
_FORMS = (
    _Form(_WHATSAPP, re.compile(rf"[{_MARKS}]*\[{_STAMP}\]\s{_SENDER}"), _whatsapp_message),
    _Form(_WHATSAPP, re.compile(rf"[{_MARKS}]*{_STAMP}\s[-–]\s{_SENDER}"), _whatsapp_message),
    _Form(
        "a Zoom chat",
        re.compile(rf"{_ZOOM_TIME}\s+(?:{_FROM})\s+(?P<who>[^\n]{{1,200}}?) ?[:：](?:\s|$)(?P<text>.*)"),
        _zoom_message,
    ),
    _Form(
        "a Zoom chat",
        re.compile(rf"{_ZOOM_TIME}\t(?P<who>[^\t]{{1,80}}?)(?:: ?\t|:\s*$| : )(?P<text>.*)"),
        _zoom_message,
    ),
    _Form("a transcript", re.compile(rf"\[(?P<who>[^\[\]]{{1,80}})\] {_ZOOM_TIME}\s*$(?P<text>)"), _turn),
    _Form(
        "a transcript",
        re.compile(r"(?P<who>[^\s:][^:\t]{0,59}?) {2,4}(?P<time>(?:\d\d?:)?\d\d?:\d\d)\s*$(?P<text>)"),
        _turn,
    ),
)
_LOG_LEVELS = {"DEBUG", "INFO", "WARN", "WARNING", "ERROR", "CRITICAL"}


def chat_kind(text: str) -> str | None:
    """Return what kind of chat a text is, such as "a Zoom chat", or None if it is not one."""
    form = _form_of(text)
    return form.kind if form else None


def _form_of(text: str) -> _Form | None:
    lines = [line for line in text[:_SAMPLE].split("\n") if line.strip()]
    for form in _FORMS:
        if not any(map(form.start.match, lines[: _TITLE_LINES + 1])):
            continue
        starts = [found for line in lines if (found := form.start.match(line))]
        senders = [found["who"] for found in starts if found["who"] and found["who"] not in _LOG_LEVELS]
        title = next(i for i, line in enumerate(lines) if form.start.match(line))
        if form.message is _turn:
            # A list of songs and their lengths has no words under them.
            is_chat = len(senders) > 1 and len(starts) * 2 <= len(lines) + 1
        elif title and (len(starts) < max(2, title) or len(starts) * 3 < len(lines) - title):
            # A letter may quote a message or two.
            is_chat = False
        else:
            # A diary has dates too, but seldom a name after them. A new group starts with many notices.
            is_chat = len(senders) * 2 >= len(starts) or (form.kind == _WHATSAPP and _is_encrypted(lines))
        if is_chat:
            return form
    return None


def _is_encrypted(lines: list[str]) -> bool:
    notice = "WhatsApp|end-to-end|Ende-zu-Ende|de bout en bout|de extremo a extremo|de ponta a ponta"
    return re.search(notice, " ".join(lines[:2])) is not None


def read_chat(text: str, reading: CollectionRead) -> Table:
    form = _form_of(text)
    assert form
    said, wordless = [], []
    for number, start, lines in _messages(text, form):
        who, words = form.message(start["who"] or "", "\n".join(lines))
        if words := words.strip():
            speaker, time = (
                " ".join(part.translate(_WITHOUT_MARKS).split()) for part in (who, start["time"])
            )
            said.append(Utterance(number, words, speaker, time))
        else:
            wordless.append(number)
        limits.check_count(len(said) + len(wordless), limits.ROWS, "The chat", "messages")
    table = table_of_speech(said, form.kind)
    reading.warn(f"The file was read as {form.kind}; to read its lines, {to_skip('transcripts')}.")
    first = min([said[0].line, *wordless[:1]])
    if above := [
        number for number, line in zip(range(1, first), lines_of(text), strict=False) if line.strip()
    ]:
        reading.warn(f"What stands above the first message was left out: {places('line', above)}.")
    if wordless:
        what = "notices and attachments" if form.kind == _WHATSAPP else "reactions and private messages"
        reading.warn(
            f"Left out {counted(len(wordless), 'message')}, such as {what}: {places('line', wordless)}."
        )
    return table


def _messages(text: str, form: _Form) -> Iterator[tuple[int, re.Match[str], list[str]]]:
    """Yield each message's line number, the match of its first line, and its lines."""
    message = None
    for number, line in enumerate(lines_of(text), 1):
        line = line.removesuffix("\n")
        if start := form.start.match(line):
            if message:
                yield message
            message = (number, start, [start["text"]])
        elif message:
            message[2].append(line)
    if message:
        yield message
