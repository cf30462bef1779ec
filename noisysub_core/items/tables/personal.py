"""Columns that could identify somebody: names, addresses and places."""

import re
from collections.abc import Sequence
from enum import IntEnum
from functools import cache

from ...paths import APP_ROOT
from .column_names import ROLE_NAMES, Hint, folded, header_words, plain_name, vocabulary
from .contents import EMAIL, CellKind, Column, is_sentence

_NAME = vocabulary(
    "name names nom noms nombre nombres nome naam namn navn nimi nev isim adi nama имя όνομα שם الاسم اسم नाम",
    "名前 名字 이름",
)
_PERSON = vocabulary(
    "author reviewer user respondent participant customer student pupil teacher employee patient client member",
    "recipient sender commenter person contact guest owner creator photographer annotator autor auteur autore",
    "teilnehmer teilnehmende utilisateur usuario alumno eleve schuler автор пользователь",
    "作者 用户 投稿者 回答者 작성자",
)
_WHOSE = vocabulary(
    "your full first last given family middle real screen display nick profile preferred",
    "votre ton tu su tuo seu dein ihr je uw ditt completo complet ваше",
)
_PERSONS_NAME = vocabulary(
    "username surname forename firstname lastname fullname nickname screenname profilename reviewername authorname",
    "prenom apellido apellidos cognome sobrenome vorname nachname benutzername voornaam achternaam fornamn",
    "efternamn fornavn etternavn efternavn etunimi sukunimi imie nazwisko jmeno prijmeni soyad soyadi",
    "фамилия фио 姓名 氏名 お名前 昵称 성명 성함 닉네임",
)
_ADDRESS = vocabulary(
    "email mail courriel correo sahkoposti epost eposta почта メール 邮箱 郵箱 電郵 이메일",
    "phone telephone tel mobile telefon telefono telefone telefoon telefonnummer телефон 电话 電話 手机 전화",
    "ip ipaddress address street adresse anschrift strasse direccion indirizzo endereco adres адрес 地址 住所 주소",
    "postcode zipcode zip postal plz postleitzahl birthday birthdate birth dob geburtsdatum",
    "latitude longitude lat lon lng gps geo coordinates geolocation latitud longitud 纬度 经度",
)
_PLACE = vocabulary(
    "location city town hometown ort wohnort standort stadt ville lieu ciudad ubicacion citta cidade woonplaats",
    "город 城市 位置",
)
# Headers that show a table's rows to be people.
_OF_PEOPLE = vocabulary("age gender sex alter geschlecht edad sexe sexo timestamp zeitstempel horodateur")
_ANSWERS = vocabulary("comments feedback answers? responses?")
_PARTICLES = {"van", "von", "de", "der", "den", "da", "di", "del", "dos", "la", "le", "bin", "al", "y", "e"}
_IP = re.compile(r"(?:\d{1,3}\.){3}\d{1,3}|(?=.*::|(?:.*:){7})[0-9a-fA-F:]{3,39}")
_PHONE = re.compile(r"\+\d{1,3}[ -][\d ()-]{6,18}|\(\d{3}\) ?\d{3}-\d{4}|\d{3}-\d{3,4}-\d{4}")
_COORDINATES = re.compile(r"\(?-?\d\d?\.\d{3,}, ?-?\d{1,3}\.\d{3,}\)?")
_STREET = re.compile(
    r"\d{1,5}\w?,? (?:(?:[A-Z][\w.']+ ){1,3}(?:St|Street|Rd|Road|Ave|Avenue|Lane|Drive|Way)|rue|avenue)\b.{0,60}"
    r"|\w+(?:straße|strasse|str\.|weg|straat|gatan) \d.{0,40}"
)
_END_OF_SENTENCE = re.compile(r"\b[a-z]{3,}[.!?]|[。！？]")
_STAND_IN = re.compile(r"(?i:person|participant|respondent|student) \w{1,4}")
_EAST_ASIAN_NAME = re.compile(
    "(?:[王李张張刘劉陈陳杨楊黄黃赵吴周徐孙林]|佐藤|鈴木|高橋|田中|伊藤|渡辺|山本|山田|中村|小林)"
    "[ 　]?[\u3040-\u9fff]{1,3}"
    "|[김이박최정강조윤장임][가-힣]{2}"
)


class Sensitivity(IntEnum):
    NO = 0
    #: A place, or a name that could as well be a product's.
    PERHAPS = 1
    SURELY = 2


def how_personal(columns: Sequence[Column]) -> dict[str, Sensitivity]:
    levels = {column.name: _level(column) for column in columns}
    rows_are_people = any(
        _OF_PEOPLE.search(header_words(column.name))
        or (levels[column.name] is Sensitivity.SURELY and _has_online_addresses(column))
        for column in columns
    )
    has_names = any(levels[column.name] is Sensitivity.SURELY and _has_people(column) for column in columns)
    if rows_are_people or has_names:
        return {name: Sensitivity.SURELY if level else level for name, level in levels.items()}
    if any(
        column.hint is Hint.QUESTION or _ANSWERS.fullmatch(header_words(column.name)) for column in columns
    ):
        levels |= {
            c.name: Sensitivity.SURELY
            for c in columns
            if names_people(c.name) and levels[c.name] and has_full_names(c)
        }
    return levels


def is_personal_header(header: str) -> bool:
    words = header_words(header)
    return any(pattern.search(words) for pattern in (_NAME, _PERSONS_NAME, _ADDRESS, _OF_PEOPLE))


def names_people(header: str) -> bool:
    return _NAME.search(header_words(header)) is not None


def has_full_names(column: Column) -> bool:
    """Return whether its cells are shaped like "Ann Lee", as "Red Fox" is too."""
    return (
        column.share(
            lambda cell: 2 <= len(cell.split()) <= 3 and cell.istitle() and not re.search(r"\d", cell)
        )
        >= 0.7
    )


def _level(column: Column) -> Sensitivity:
    if column.kind is CellKind.EMPTY:
        return Sensitivity.NO
    if column.kind is not CellKind.NUMBERS and (
        _has_online_addresses(column) or column.share(_is_address) >= 0.5
    ):
        return Sensitivity.SURELY
    if plain_name(column.name) in ROLE_NAMES["text"] and not names_people(column.name):
        return Sensitivity.NO
    return max(_level_by_header(column, header_words(header)) for header in (column.name, column.alias))


def _level_by_header(column: Column, words: str) -> Sensitivity:
    # "What should we name the café?" and "How was the phone line?" ask for opinions.
    is_label = len(words.split()) <= 4 or _WHOSE.search(words)
    is_brief = not column.has_sentences
    if _ADDRESS.search(words) and is_label and _could_be_addresses(column, words):
        return Sensitivity.SURELY
    if column.kind in (CellKind.NUMBERS, CellKind.VALUES):
        return Sensitivity.NO
    if is_brief and (_PERSONS_NAME.search(words) or _PERSON.fullmatch(words) or words.endswith("ed by")):
        return Sensitivity.SURELY
    named = _NAME.search(words)
    if is_brief and named and is_label and (_PERSON.search(words) or _WHOSE.search(words)):
        return Sensitivity.SURELY
    if _has_people(column, 0.2 if named else 0.5, words=1 if named else 2):
        return Sensitivity.SURELY
    if is_brief and _PLACE.search(words) and is_label:
        return Sensitivity.PERHAPS
    is_bare_name = _NAME.fullmatch(words.removesuffix(" optional"))
    # An asker, a visitor, an attendee or an applicant.
    if re.search(r"(?:er|or|ee|[ae]nt) name$", words) and has_full_names(column):
        return Sensitivity.PERHAPS
    return Sensitivity.PERHAPS if is_bare_name and is_brief else Sensitivity.NO


def _could_be_addresses(column: Column, header: str) -> bool:
    """Return whether the cells could be addresses. Unlike those under "Phone review", they have digits, @ or commas."""
    marks = r"[\d@,]" if _ADDRESS.fullmatch(header) else r"[\d@]"
    is_about = column.hint in (Hint.BODY, Hint.TITLE) and column.has_sentences
    return not is_about and column.share(lambda cell: len(cell) < 150 and re.search(marks, cell)) >= 0.5


def _has_online_addresses(column: Column) -> bool:
    addresses = column.share(_is_online_address)
    if addresses < 0.3:
        return False
    # A few people answer an open question with their address, which does not make it a column of addresses.
    written = column.share(lambda cell: is_sentence(cell) and not _is_online_address(cell))
    return addresses >= written or _ADDRESS.search(header_words(column.name)) is not None


def _is_online_address(cell: str) -> bool:
    """Return whether a cell is an address, with at most a name before it. A signed answer is not one."""
    if len(cell) >= 200 or not (EMAIL.fullmatch(cell) or _IP.fullmatch(cell)):
        return False
    before = cell.rpartition("<")[0].strip()
    return not (is_sentence(before) or _END_OF_SENTENCE.search(before))


def _is_address(cell: str) -> bool:
    return len(cell) < 120 and any(pattern.fullmatch(cell) for pattern in (_PHONE, _COORDINATES, _STREET))


def _has_people(column: Column, share: float = 0.5, words: int = 2) -> bool:
    return column.kind is CellKind.WORDS and column.share(lambda cell: _is_persons_name(cell, words)) >= share


def _is_persons_name(cell: str, fewest_words: int) -> bool:
    if len(cell) > 60:
        return False
    if _STAND_IN.fullmatch(cell) or _EAST_ASIAN_NAME.fullmatch(cell):
        return True
    words = [word for word in cell.replace(",", " ").split() if word not in _PARTICLES]
    # Under a header that asks for a name, people type theirs in any case.
    is_shaped = fewest_words == 1 or all(word[0].isupper() for word in words)
    ends = {folded(word).partition("-")[0] for word in words[:2] + words[-1:]}
    return is_shaped and fewest_words <= len(words) <= 4 and not ends.isdisjoint(_common_names())


@cache
def _common_names() -> frozenset[str]:
    return frozenset(folded((APP_ROOT / "assets" / "common_names.txt").read_text("utf-8")).split())
