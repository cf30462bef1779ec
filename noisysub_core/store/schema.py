"""The file format. A released migration is never edited: a change is a new one, and a new format version."""

import json

from sqlite_utils import Database, Migrations

from ..errors import StoreError

FORMAT_VERSION = 3
#: "NSub", in the SQLite header, so that another program's database is never taken for ours.
APPLICATION_ID = 0x4E537562

migrations = Migrations("noisysub")

_FORMAT_1 = """
CREATE TABLE studies (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    token TEXT NOT NULL UNIQUE,
    created_at REAL NOT NULL,
    status TEXT NOT NULL DEFAULT 'open',
    revision INTEGER NOT NULL DEFAULT 0,
    epoch INTEGER NOT NULL DEFAULT 0,
    settings TEXT NOT NULL,
    protocol TEXT NOT NULL DEFAULT '{}'
);
CREATE TABLE pictures (
    digest TEXT PRIMARY KEY,
    media_type TEXT NOT NULL,
    data BLOB NOT NULL
);
CREATE TABLE items (
    study TEXT NOT NULL REFERENCES studies,
    position INTEGER NOT NULL,
    id TEXT NOT NULL,
    text TEXT NOT NULL,
    tags TEXT NOT NULL,
    fields TEXT NOT NULL,
    picture TEXT REFERENCES pictures,
    PRIMARY KEY (study, position)
);
CREATE INDEX items_by_picture ON items (picture) WHERE picture IS NOT NULL;
CREATE TABLE raters (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    study TEXT NOT NULL REFERENCES studies,
    name TEXT NOT NULL,
    joined_at REAL NOT NULL,
    simulated INTEGER NOT NULL DEFAULT 0,
    seated INTEGER NOT NULL DEFAULT 0,
    invitation TEXT UNIQUE,
    arrival TEXT NOT NULL DEFAULT '{}',
    consented_at REAL,
    consent_text TEXT,
    instructed_at REAL,
    practice TEXT NOT NULL DEFAULT '[]',
    finished_at REAL,
    excluded_at REAL,
    erased INTEGER NOT NULL DEFAULT 0,
    UNIQUE (study, name)
);
CREATE TABLE questions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    study TEXT NOT NULL REFERENCES studies,
    rater INTEGER NOT NULL REFERENCES raters,
    purpose TEXT NOT NULL,
    stage INTEGER NOT NULL,
    item INTEGER NOT NULL,
    side INTEGER NOT NULL,
    context TEXT NOT NULL,
    state TEXT NOT NULL,
    asked_at REAL NOT NULL,
    expires_at REAL NOT NULL,
    pass_low INTEGER,
    pass_high INTEGER
);
CREATE INDEX questions_by_slot ON questions (study, item, stage);
CREATE INDEX questions_by_rater ON questions (rater, item, state);
CREATE INDEX leases_by_study ON questions (study, expires_at) WHERE state = 'open';
CREATE INDEX leases_by_rater ON questions (rater) WHERE state = 'open';
CREATE INDEX skips_by_study ON questions (study, item) WHERE state = 'skipped';
CREATE INDEX checks_by_rater ON questions (rater) WHERE purpose = 'check';
CREATE TABLE ratings (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    study TEXT NOT NULL REFERENCES studies,
    rater INTEGER NOT NULL REFERENCES raters,
    question INTEGER NOT NULL REFERENCES questions,
    value INTEGER NOT NULL,
    seconds REAL,
    rated_at REAL NOT NULL,
    use TEXT NOT NULL,
    counted_until INTEGER
);
CREATE INDEX ratings_by_study ON ratings (study);
CREATE INDEX ratings_by_rater ON ratings (rater);
CREATE INDEX ratings_by_question ON ratings (question);
CREATE INDEX undone_by_study ON ratings (study) WHERE use = 'undone';
CREATE UNIQUE INDEX one_rating_a_question ON ratings (question) WHERE use != 'undone';
CREATE TABLE decisions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    study TEXT NOT NULL REFERENCES studies,
    kind TEXT NOT NULL,
    reason TEXT NOT NULL,
    stage INTEGER NOT NULL,
    item INTEGER NOT NULL,
    samples INTEGER NOT NULL,
    mean REAL,
    lower REAL,
    upper REAL,
    threshold REAL,
    last_rating INTEGER NOT NULL,
    decided_at REAL NOT NULL,
    holds INTEGER NOT NULL DEFAULT 1,
    stood_until INTEGER,
    superseded_at REAL
);
CREATE INDEX decisions_by_study ON decisions (study);
"""


@migrations(name="format_1")
def _format_1(db: Database) -> None:
    db.executescript(_FORMAT_1)
    db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    db.execute("PRAGMA user_version = 1")


_NEW_IN_FORMAT_2 = """
CREATE TABLE changes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    study TEXT NOT NULL REFERENCES studies,
    description TEXT NOT NULL,
    former_wording TEXT NOT NULL,
    last_question INTEGER NOT NULL,
    made_at REAL NOT NULL
);
CREATE TABLE notes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    study TEXT NOT NULL REFERENCES studies,
    rater INTEGER NOT NULL REFERENCES raters,
    item INTEGER,
    text TEXT NOT NULL,
    made_at REAL NOT NULL
);
CREATE INDEX notes_by_rater ON notes (rater);
CREATE TABLE hints (
    study TEXT PRIMARY KEY REFERENCES studies,
    data BLOB NOT NULL
);
"""


@migrations(name="format_2")
def _format_2(db: Database) -> None:
    db.execute("ALTER TABLE raters ADD COLUMN extra INTEGER NOT NULL DEFAULT 0")
    db.execute("ALTER TABLE raters ADD COLUMN outcome TEXT")
    db.execute("ALTER TABLE raters ADD COLUMN code TEXT")
    # Format 1 had one code, and showed it to everybody who finished.
    for study, protocol in db.execute("SELECT id, protocol FROM studies").fetchall():
        db.execute(
            "UPDATE raters SET code = ? WHERE study = ? AND finished_at IS NOT NULL",
            [json.loads(protocol).get("completion_code") or None, study],
        )
    db.execute("ALTER TABLE decisions ADD COLUMN rater INTEGER REFERENCES raters")
    db.execute("ALTER TABLE raters ADD COLUMN program INTEGER NOT NULL DEFAULT 0")
    db.execute("ALTER TABLE items ADD COLUMN title TEXT NOT NULL DEFAULT ''")
    db.execute("ALTER TABLE items ADD COLUMN details TEXT NOT NULL DEFAULT '{}'")
    db.executescript(_NEW_IN_FORMAT_2)
    db.execute("PRAGMA user_version = 2")


_NEW_IN_FORMAT_3 = """
CREATE TABLE themes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    study TEXT NOT NULL REFERENCES studies,
    number INTEGER NOT NULL,
    edition INTEGER NOT NULL,
    name TEXT NOT NULL,
    side TEXT,
    naming TEXT NOT NULL,
    role TEXT NOT NULL,
    made_at REAL NOT NULL,
    rater INTEGER REFERENCES raters,
    rating INTEGER REFERENCES ratings,
    item INTEGER,
    start INTEGER NOT NULL,
    stop INTEGER NOT NULL,
    merged_into INTEGER,
    merged_at INTEGER,
    apart INTEGER NOT NULL,
    UNIQUE (study, number)
);
CREATE INDEX themes_by_edition ON themes (study, edition);
CREATE INDEX themes_by_rater ON themes (rater);
CREATE INDEX themes_by_rating ON themes (rating);
CREATE INDEX released_draws ON questions (study) WHERE state = 'released' AND kind = 'match';
"""


@migrations(name="format_3")
def _format_3(db: Database) -> None:
    db.execute("ALTER TABLE studies ADD COLUMN hidden TEXT")
    db.execute("ALTER TABLE studies ADD COLUMN hidden_at REAL")
    db.execute("ALTER TABLE decisions ADD COLUMN plan TEXT")
    db.execute("ALTER TABLE raters ADD COLUMN kept_on INTEGER NOT NULL DEFAULT 0")
    db.execute("ALTER TABLE raters ADD COLUMN withdrawn_ratings INTEGER")
    db.execute("ALTER TABLE raters ADD COLUMN seat_expires_at REAL")
    db.execute("ALTER TABLE raters ADD COLUMN browsers TEXT NOT NULL DEFAULT ''")
    db.execute("CREATE INDEX erased_by_study ON raters (study) WHERE erased")
    db.execute("ALTER TABLE decisions ADD COLUMN redacted INTEGER NOT NULL DEFAULT 0")
    db.execute("ALTER TABLE questions ADD COLUMN kind TEXT NOT NULL DEFAULT 'rate'")
    db.execute("ALTER TABLE questions ADD COLUMN payload TEXT")
    db.execute("ALTER TABLE ratings ADD COLUMN answer TEXT")
    db.execute("ALTER TABLE ratings ADD COLUMN typed TEXT")
    db.execute("ALTER TABLE decisions ADD COLUMN theme INTEGER")
    db.execute("ALTER TABLE changes ADD COLUMN edit TEXT")
    db.execute("ALTER TABLE studies ADD COLUMN result_token TEXT")
    db.execute("ALTER TABLE studies ADD COLUMN tally TEXT")
    db.executescript(_NEW_IN_FORMAT_3)
    db.execute("PRAGMA user_version = 3")


def format_version(db: Database, name: str) -> int:
    """Return a file's format version, or 0 if it is empty. It only reads, and refuses what this release cannot open."""
    version, application, tables = db.execute(
        "SELECT user_version, application_id, (SELECT count(*) FROM sqlite_master)"
        " FROM pragma_user_version, pragma_application_id"
    ).fetchone()
    if tables and application != APPLICATION_ID:
        raise StoreError(f"{name} is another program's database, so it was left as it is.")
    if version > FORMAT_VERSION:
        raise StoreError(
            f"{name} is from a newer release of NoisySub (format {version}; this release reads up to "
            f"{FORMAT_VERSION}), so it was left as it is."
        )
    return int(version)
