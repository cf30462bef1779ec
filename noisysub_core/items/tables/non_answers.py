"""Cells that say only that there is no answer. "No", "Nothing" and "Don't know" are answers."""

import re
from collections.abc import Sequence
from functools import lru_cache

from .column_names import PLAIN_TEXT_NAMES, Hint, folded, plain_name
from .contents import CellKind, Column, is_sentence
from .numeric import looks_numeric
from .table import Row, Table

_LONGEST = 40


def _bare(cell: str) -> str:
    """Return a cell without case, accents, spaces or the punctuation that people put around a non-answer."""
    return re.sub(r"""[\s.,!。、'’"()\[\]<>*_-]+""", "", folded(cell))


def _phrases(*lines: str) -> frozenset[str]:
    return frozenset(_bare(phrase) for line in lines for phrase in line.split("|"))


#: These are no answer to anything.
_NEVER_ANSWERS = _phrases(
    "n/a|n\\a|not applicable|not provided|not answered|not specified|no answer|no answer given|no response",
    "no comment|no comments|no further comment|no further comments|no additional comments|no other comments",
    "no remarks|nothing to add|nothing to say|nothing else to add|prefer not to say|prefer not to answer",
    "keine angabe|keine angaben|kein kommentar|keine antwort|keine anmerkungen|nicht zutreffend|entfällt",
    "sans commentaire|sans commentaires|pas de commentaire|pas de commentaires|aucun commentaire|sans objet",
    "rien à signaler|rien à ajouter|sans réponse|non renseigné|sin comentarios|sin comentario|ningún comentario",
    "no aplica|sin respuesta|ns/nc|no contesta|sem comentários|sem resposta|não se aplica|nada a declarar",
    "nessun commento|nessuna risposta|non applicabile|geen commentaar|geen opmerkingen|niet van toepassing|n.v.t.",
    "ingen kommentar|inga kommentarer|ei kommentteja|brak uwag|brak odpowiedzi|nie dotyczy|bez komentarza",
    "yorum yok|tidak ada komentar|без комментариев|нет комментариев|нет ответа|لا تعليق|لا ينطبق",
    "特になし|特に無し|特にありません|特にないです|無回答|无意见|無意見|不适用|无可奉告|해당 없음|무응답",
)
#: These are also words, codes or choices from a list, so they count only among written answers.
_SELDOM_ANSWERS = _phrases(
    "na|none|nan|null|nil|undefined|blank|empty|n/c|n/d|none at this time|k.a.|keine|r.a.s.|aucun|aucune|néant",
    "ninguno|ninguna|nenhum|nenhuma|nessuno|nessuna|geen|brak|なし|無し|无|無|暂无|없음|없습니다|لا يوجد",
)
_ONLY_MARKS = re.compile(r"[\s.,_/\\?？…。・ー－\u2010-\u2015-]+")
_CODE = re.compile(
    r"(?:[-−](?:[789]|66|77|88|9[5-9]|99[6-9]|9999+)|99|999|9999)(?:[.,]0+)?|#(?:N/A|NULL!|VALUE!|REF!)"
)


@lru_cache(maxsize=4096)
def _reason(cell: str) -> tuple[str, bool] | None:
    """Return why a short cell may be no answer, and whether that holds only among written answers."""
    if _CODE.fullmatch(cell):
        return "missing-codes", cell[0].isdigit()
    bare = _bare(cell)
    if bare in _NEVER_ANSWERS:
        return "non-answers", False
    return ("non-answers", True) if bare in _SELDOM_ANSWERS or _ONLY_MARKS.fullmatch(cell) else None


def _is_written(column: Column) -> bool:
    """Return whether people wrote these cells freely, unlike a list of words or the choices "Mild" and "Severe"."""
    if column.kind is not CellKind.WORDS:
        return False
    if column.share(is_sentence) >= 0.25:
        return True
    is_asked = column.hint in (Hint.QUESTION, Hint.BODY) and plain_name(column.name) not in PLAIN_TEXT_NAMES
    return not column.is_choice and (is_asked or column.words >= 2.5)


def non_answers(header: str, cells: Sequence[str]) -> dict[int, str]:
    """Return "non-answers" or "missing-codes" for each such cell, by its index. The other cells decide what is one."""
    suspects = {
        index: found
        for index, cell in enumerate(map(str.strip, cells))
        if 0 < len(cell) <= _LONGEST and (found := _reason(cell))
    }
    if not suspects:
        return {}
    others = [
        Row(index, [cell]) for index, cell in enumerate(cells) if index not in suspects and cell.strip()
    ]
    column = Column(Table((header,), others), header)
    is_written, has_numbers = not others or _is_written(column), column.share(looks_numeric) >= 0.5
    return {
        index: reason
        for index, (reason, needs_writing) in suspects.items()
        if (is_written or not needs_writing) and not (has_numbers and looks_numeric(cells[index]))
    }
