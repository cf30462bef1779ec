"""Finding contact details inside a text.

Each search starts with a cheap test that most texts fail, so the library of phone numbers is seldom called.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

#: What stands in for each kind of detail. Names and streets are found too unreliably to be masked.
MASKS = {
    "email": "[e-mail address]",
    "phone": "[phone number]",
    "handle": "[handle]",
    "link": "[profile link]",
}


class Span(NamedTuple):
    start: int
    end: int
    #: A key of `MASKS`, "name" or "street".
    kind: str


# Chinese, Japanese and Thai put no space before an address, so their letters cannot be part of one.
_LETTER = r"0-9A-Za-z_À-ɏͰ-ӿ"
_AT, _DOT = r"(?:[@＠]|\s?[\[({](?:at|AT)[\])}]\s?)", r"(?:\.|\s?[\[({](?:dot|DOT)[\])}]\s?)"
_EMAIL = re.compile(
    rf"(?<![{_LETTER}])[{_LETTER}][{_LETTER}.+'%-]{{0,63}}"
    rf"(?:{_AT}(?:[{_LETTER}-]{{1,63}}{_DOT}){{1,6}}(?:[A-Za-z]{{2,24}}|рф)"
    r"|\s?@\s?(?i:gmail|hotmail|yahoo|outlook|icloud)(?:\s?[.,]\s?(?:com|co\.uk|de|fr)\b)?"
    r"| at [\w-]{2,40}(?: dot [a-z]{2,20}){0,2} dot (?:com|org|net|edu|uk|de)\b)"
)
_MAY_HAVE_EMAIL = ("@", "＠", "at]", "at)", "at}", "AT]", "AT)", " dot ")
_HANDLE = re.compile(
    rf"(?<![{_LETTER}@/])@[A-Za-z_][{_LETTER}]{{2,29}}(?:\.[{_LETTER}]{{1,30}}){{0,3}}(?![{_LETTER}(])"
)
_MEANS_AT = re.compile(
    r"(?i)@(?:home|work|school|uni|night|noon|lunch|times|least|all|the|first|once|here|everyone|channel)"
)
_PROFILE = re.compile(
    r"(?i)(?<![a-z0-9.-])(?:https?://)?(?:[a-z]{1,3}\.)?"
    r"(?:linkedin\.com/(?:in|pub)/|(?:facebook|fb|instagram|twitter|x|vk)\.com/|(?:t|wa|m)\.me/|bsky\.app/profile/"
    r"|(?:tiktok\.com|youtube\.com|threads\.net|medium\.com)/@|reddit\.com/u(?:ser)?/|snapchat\.com/add/"
    r"|orcid\.org/|xing\.com/profile/)[\w@%+./?=&#~-]{0,200}[\w/]"
)

_DIGITS = re.compile(r"\d[\d ()./\xa0\u2010-\u2015－-]{5,}\d")
_SEVERAL_NUMBERS = re.compile(r" [/–-] |\. | {2,}")
_DATE = r"(?:(?:19|20)\d\d([-./])[01]?\d\1[0-3]?\d|[0-3]?\d([-./]) ?[0-3]?\d\2 ?(?:19|20)?\d\d)"
_HAS_DATE = re.compile(rf"(?<![\d./-]){_DATE}(?![\d]|[./]\d)")
_OTHER_FIGURES = re.compile(
    r"\d+\.\d+"  # A decimal.
    r"|\d{1,3}(?:\.\d{1,3}){3}"  # A version, or an IP address.
    r"|(?:(?:19|20)\d\d\D{0,3}){2,}"  # Years.
    r"|(?:(?:[01]?\d|2[0-4])\.?[0-5][05](?:\D{1,3}|$)){2,4}"  # Opening hours, as in 0900-1700.
    r"|(?:(?:\d|10)(?:\.\d)?(?:\D{1,3}|$))+"  # Scores.
    r"|\d{5}-\d{4}"  # A ZIP code.
)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:[ .\xa0]\d{3})+")
_NORTH_AMERICAN = re.compile(r"(?:1[ .-]?)?(?:\(\d{3}\) ?|\d{3}\D)\d{3}\D\d{4}")
_GLUED_BEFORE = re.compile(r"(?:[A-Za-z][_/=-]?|[#$€£¥₹] ?|(?<!\d{4})\d[,:]|(?:USD|EUR|GBP|INR|Rs\.?) )$")
_GLUED_AFTER = re.compile(
    r"[A-WYZa-wyz%]|[,:]\d\d?\b| ?(?:[$€£¥₹円元%]|(?i:usd|eur|euros?|dollars|pounds|km)\b)"
)
_SAYS_PHONE = re.compile(
    r"(?i)(?:\b(?:call|ring|ph|phone|mob|tel|t[eé]l[eé][fp]\w+|mobile?|cell|text me|txt|sms|whats ?app|fax|contact\w*"
    r"|reach me|my number|handy|anruf\w*|ruf\w*|erreich\w*|appel\w*|portable|ll[aá]m\w+|m[oó]vil|celular|ligue"
    r"|chiam\w+|cellulare|bel|тел\w*|звон\w+)\b|电话|電話|手机|携帯|전화|연락)\D{0,25}$"
)
_SAYS_OTHER = re.compile(
    r"(?i)(?:\b(?:order|ref|reference|invoice|ticket|booking|tracking|account|case|claim|serial|isbn|issn|doi|id"
    r"|code|error|version|build|sku|model|policy|student|bestell\w*|rechnung\w*|commande|pedido)\b|订单|注文)"
    r"\W{0,3}(?:(?:no|nr|number|is|was)\W{1,3}){0,2}$"
)
#: A number without a country code is tried as one of these countries'. The first few dial 0 before it.
_DIAL_ZERO = ("GB", "FR", "DE", "AU", "NL", "JP", "IN", "ZA", "NG", "KR", "TR", "ID")
_DIAL_NO_ZERO = ("US", "IN", "CN", "BR", "RU")
_SHORTER_NUMBERS = ("ES", "IT", "PL", "DK", "SG")

_CAPITALISED = r"[A-ZÀ-Þ][a-zß-ÿ'’]{1,20}(?:-[A-ZÀ-Þ][a-zß-ÿ]{1,20})?"
_NAME = re.compile(
    r"(?:(?i:my name is|my name['’]s|mein name ist|ich hei(?:ß|ss)e|je m['’]appelle|me llamo|mi nombre es"
    r"|mi chiamo|meu nome é|mijn naam is) |(?i:regards|sincerely|signed|cordialement|grüßen?),?\s{1,3})"
    rf"({_CAPITALISED}(?: {_CAPITALISED}){{0,2}})|({_CAPITALISED} {_CAPITALISED})(?= <)"
)
_MAY_HAVE_NAME = (
    *("name", "ich hei", "appelle", "llamo", "nombre", "chiamo", "nome", "naam"),
    *("regards", "sincerely", "signed", "cordialement", "grüße", " <"),
)
_STREET = re.compile(
    rf"\b\d{{1,5}}[a-z]?,? (?:(?:{_CAPITALISED} ){{1,3}}"
    r"(?:St|Street|Rd|Road|Ave|Avenue|Lane|Drive|Close|Court|Way|Boulevard|Blvd|Terrace|Crescent)\b"
    rf"|(?:rue|avenue|boulevard) (?:d\w{{1,2}} )?(?:la )?{_CAPITALISED})"
    rf"|\b(?:[A-ZÄÖÜ]\w{{2,30}}(?:straße|strasse|str\.|weg|straat|gatan)|(?:Calle|Rua) {_CAPITALISED},?) \d{{1,4}}\b"
)
_DIGIT = re.compile(r"\d")


@lru_cache(maxsize=4096)
def _is_number_of(written: str, regions: tuple[str | None, ...], *, must_be_in_use: bool) -> bool:
    """Return whether a number has the length of one in any of these countries, or is in a range that they use."""
    # Its tables are slow to import, and most collections never need them.
    import phonenumbers

    for region in regions:
        try:
            number = phonenumbers.parse(written, region)
        except phonenumbers.NumberParseException:
            continue
        is_whole = (
            phonenumbers.is_possible_number_with_reason(number) == phonenumbers.ValidationResult.IS_POSSIBLE
        )
        if is_whole and (not must_be_in_use or phonenumbers.is_valid_number(number)):
            return True
    return False


def _is_phone(written: str, before: str) -> bool:
    digits = "".join(filter(str.isdecimal, written))
    if not 7 <= len(digits) <= 17:
        return False
    is_announced = _SAYS_PHONE.search(before) is not None
    if written.lstrip("(").startswith(("+", "＋")):
        is_rise = re.fullmatch(r"\+(?:\d+\.\d{1,6}|.*000\D000)", written) and not is_announced
        return not is_rise and _is_number_of(written, (None,), must_be_in_use=False)
    # WhatsApp mentions people by their whole number, without its plus.
    if before.endswith("@") and written == digits:
        return _is_number_of(f"+{digits}", (None,), must_be_in_use=False)
    if _HAS_DATE.search(written) or _SAYS_OTHER.search(before):
        return False
    if _NORTH_AMERICAN.fullmatch(written):
        return _is_number_of(written, ("US",), must_be_in_use=False)
    # French numbers are five pairs, and would pass for scores or hours.
    if _OTHER_FIGURES.fullmatch(written) and not (len(digits) in (10, 11) and re.match("0[1-9]", written)):
        return False
    if is_announced:
        is_local = re.fullmatch(r"\d{3}-\d{4}", written) is not None
        everywhere = (*_DIAL_NO_ZERO, *_SHORTER_NUMBERS, *_DIAL_ZERO)
        return is_local or (len(digits) > 7 and _is_number_of(written, everywhere, must_be_in_use=False))
    if digits[0] == "0":
        # Britain's numbers for fiction are not in use, and nor is one with a slip in it.
        has_usual_length = len(digits) in (10, 11) and digits[1] != "0"
        return len(digits) > 8 and _is_number_of(written, _DIAL_ZERO, must_be_in_use=not has_usual_length)
    is_amount = _THOUSANDS.fullmatch(written) or digits.endswith("00000")
    is_list = len(re.findall(r"\d+", written)) > 3 and "(" not in written and "-" not in written
    is_timestamp = len(written) == 10 and digits[0] == "1"
    if len(digits) not in (10, 11) or is_amount or is_list or is_timestamp:
        return False
    return _is_number_of(written, _DIAL_NO_ZERO, must_be_in_use=True)


def _phone_at(text: str, start: int, end: int) -> Span | None:
    if text[start - 1 : start] in ("+", "＋"):
        start -= 1
    if text[start - 1 : start] == "(" and ")" in text[start:end]:
        start -= 1
    before = text[max(0, start - 45) : start]
    is_glued = _GLUED_BEFORE.search(before[-6:]) and text[start] != "+" and not _SAYS_PHONE.search(before)
    if is_glued or _GLUED_AFTER.match(text, end) or not _is_phone(text[start:end], before):
        return None
    return Span(start, end, "phone")


def _phones_in_run(text: str, start: int, end: int) -> Iterator[Span]:
    """Yield the phone numbers in a run of figures, which may hold two, or go on with a time or a count."""
    if whole := _phone_at(text, start, end):
        yield whole
        return
    parts = [found.span() for found in re.compile(r"\d(?:[^\s/]*\d)?").finditer(text, start, end)]
    if not 1 < len(parts) <= 12:
        return
    first = 0
    while first < len(parts):
        left, found = parts[first][0], None
        # Only what plainly starts a number is cut out, or any long list of figures would hold one.
        starts_plainly = text[left] == "0" or text[left - 1 : left] in ("+", "(")
        for last in range(len(parts) - 1, first - 1, -1):
            right = parts[last][1]
            is_plain = starts_plainly or bool(_NORTH_AMERICAN.fullmatch(text, left, right))
            if is_plain and (found := _phone_at(text, left, right)):
                yield found
                first = last
                break
        first += 1


def _phones(text: str) -> Iterator[Span]:
    for run in _DIGITS.finditer(text):
        if _SEVERAL_NUMBERS.search(run[0]) is None or _phone_at(text, *run.span()):
            yield from _phones_in_run(text, *run.span())
            continue
        start = run.start()
        for gap in (*_SEVERAL_NUMBERS.finditer(text, *run.span()), None):
            if part := _DIGITS.search(text, start, gap.start() if gap else run.end()):
                yield from _phones_in_run(text, *part.span())
            start = gap.end() if gap else start


def contact_spans(text: str) -> list[Span]:
    """Return the e-mail addresses, phone numbers, handles and profile links in a text, in order and apart."""
    found: list[Span] = []
    if any(map(text.__contains__, _MAY_HAVE_EMAIL)):
        found += (Span(*match.span(), "email") for match in _EMAIL.finditer(text))
        found += (Span(*m.span(), "handle") for m in _HANDLE.finditer(text) if not _MEANS_AT.fullmatch(m[0]))
    if "/" in text and "." in text:
        found += (Span(*match.span(), "link") for match in _PROFILE.finditer(text))
    if _DIGITS.search(text):
        found += _phones(text)
    apart: list[Span] = []
    for span in sorted(found, key=lambda span: (span.start, -span.end)):
        if apart and span.start < apart[-1].end:
            apart[-1] = apart[-1]._replace(end=max(span.end, apart[-1].end))
        else:
            apart.append(span)
    return apart


def name_spans(text: str) -> list[Span]:
    """Return what is plainly given as a name or a street address. Most names are not, and are missed."""
    found: list[Span] = []
    if any(map(text.lower().__contains__, _MAY_HAVE_NAME)):
        found += (Span(*match.span(match.lastindex or 0), "name") for match in _NAME.finditer(text))
    if _DIGIT.search(text):
        found += (Span(*match.span(), "street") for match in _STREET.finditer(text))
    return found


def masked(text: str) -> str:
    """Return the text with a few words in brackets in place of each contact detail."""
    pieces, done = [], 0
    for start, end, kind in contact_spans(text):
        pieces += [text[done:start], MASKS[kind]]
        done = end
    return "".join([*pieces, text[done:]]) if pieces else text
