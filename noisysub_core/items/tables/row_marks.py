"""The rows that their source marks as rejected, as tests or as spam."""

import re
from collections.abc import Mapping

from .column_names import header_words, plain_name
from .table import Table


def _meaning(reason: str, values: str) -> dict[str, str]:
    return dict.fromkeys(values.split("|"), reason)


_SPAM = _meaning("spam", "spam|likelyspam|likely spam|imported spam|preview spam|marked as spam")
_TESTS = _meaning(
    "tests",
    "preview|survey preview|survey test|test response|test data|offline preview|offline survey preview",
)
_REJECTED = _meaning(
    "rejected", "rejected|removed|hidden|declined|denied|blocked|deleted|banned|disapproved|trash|trashed"
)
_PASSED = {"", "approved", "accepted", "published", "visible", "pending", "unmoderated", "new", "hold"}
#: What Qualtrics writes as the status when it exports numbers in place of labels.
_QUALTRICS_STATUS = _meaning("tests", "1|2|17") | _meaning("spam", "8|9|12") | {"test": "tests"}
_QUALTRICS_COLUMNS = {"responseid", "distributionchannel"}
_STATUS_COLUMNS = {"status", "state", "responsetype", "responsestatus", "commentstatus", "submissionstatus"}
_TRUE = "true|yes|y|t|1"
#: Columns that are true for the rows to leave out. A plain "spam" or "test" is more often a data set's label.
_FLAGS = (
    _meaning("spam", "isspam|markedasspam|flaggedasspam")
    | _meaning("tests", "istest|istestdata|istestresponse|testresponse|ispreview")
    | _meaning("rejected", "isrejected|isremoved|isdeleted|ishidden")
)
_POSTED = re.compile(r"\b(?:comments?|posts?|messages?|statements?|reviews?)\b")
#: What is left of a post that was taken down.
_TAKEN_DOWN = {"[removed]", "[deleted]", "[ removed by reddit ]", "[ removed by moderator ]"}


def _names(table: Table, position: int) -> set[str]:
    header = table.columns[position].rpartition(".")[2]
    return {plain_name(header), plain_name(table.aliases.get(position, ""))} - {""}


def _meanings(table: Table, position: int, text: str, is_qualtrics: bool) -> Mapping[str, str]:
    """Return the reason to leave a row out, for each value of a column that gives one."""
    names = _names(table, position)
    if any(re.fullmatch(r"\w{0,12}moderat(?:ed|ion|or)\w{0,10}|mod|commentapproved", name) for name in names):
        values = {row.cells[position].strip() for row in table.rows}
        # Polis writes -1 for rejected, 0 for not yet seen and 1 for accepted.
        is_polis = values <= {"-1", "0", "1", ""}
        return _REJECTED | _SPAM | ({"-1": "rejected"} if is_polis else {})
    if flags := names & _FLAGS.keys():
        return _meaning(_FLAGS[min(flags)], _TRUE)
    if "assignmentstatus" in names:
        return {"rejected": "rejected"}
    if "distributionchannel" in names:
        return _meaning("tests", "preview|test")
    if not names & _STATUS_COLUMNS:
        return {}
    if is_qualtrics:
        return _TESTS | _SPAM | _QUALTRICS_STATUS
    # A rejected comment was moderated. A rejected application or proposal is still one of the collection.
    values = {row.cells[position].strip().casefold() for row in table.rows}
    is_moderation = _POSTED.search(header_words(text)) and values <= {*_PASSED, *_REJECTED, *_SPAM, *_TESTS}
    return _TESTS | _SPAM | (_REJECTED if is_moderation else {})


def marked_rows(table: Table, text: str, ignored: set[str]) -> dict[int, str]:
    """Return the reason to leave out each marked row, by its index. The `ignored` columns mark nothing."""
    names = [_names(table, position) for position in range(len(table.columns))]
    has_dates = any("startdate" in each for each in names)
    is_qualtrics = has_dates and any(each & _QUALTRICS_COLUMNS for each in names)
    marks: dict[int, str] = {}
    for position, column in enumerate(table.columns):
        if column == text:
            meanings: Mapping[str, str] = dict.fromkeys(_TAKEN_DOWN, "rejected")
        else:
            meanings = {} if column in ignored else _meanings(table, position, text, is_qualtrics)
        for index, row in enumerate(table.rows if meanings else ()):
            cell = row.cells[position]
            if len(cell) < 40 and (reason := meanings.get(cell.strip().casefold())):
                marks.setdefault(index, reason)
    return marks
