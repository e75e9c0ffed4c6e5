-- Version 2. The number is in `PRAGMA user_version`.

-- One row.
CREATE TABLE hill (
    -- JSON.
    rules TEXT NOT NULL,
    -- Names the melee whose scores stand.
    lineup TEXT NOT NULL,
    -- The version again, because `sqlite3 .dump` leaves out `user_version`.
    version INTEGER NOT NULL,
    -- The 32 bytes of a secret seed.
    secret BLOB
) STRICT;

-- Assembled code as JSON, so that results do not depend on a later assembler. It is null for a
-- warrior that was imported without its source.
CREATE TABLE codes (id INTEGER PRIMARY KEY, code TEXT) STRICT;

-- Every warrior that ever challenged, or was imported.
CREATE TABLE warriors (
    id INTEGER PRIMARY KEY,
    code INTEGER NOT NULL REFERENCES codes,
    name TEXT NOT NULL,
    author TEXT NOT NULL,
    file TEXT NOT NULL,
    category TEXT NOT NULL,
    source TEXT
) STRICT;

-- Those that are on the hill.
CREATE TABLE members (warrior INTEGER PRIMARY KEY REFERENCES warriors, age INTEGER NOT NULL) STRICT;

-- Every duel, between two codes, as the first sees it. A challenger is second, so its rows are
-- appended.
CREATE TABLE duels (
    second INTEGER NOT NULL,
    first INTEGER NOT NULL,
    wins INTEGER NOT NULL,
    losses INTEGER NOT NULL,
    ties INTEGER NOT NULL,
    PRIMARY KEY (second, first)
) STRICT, WITHOUT ROWID;

-- Imported scores, times 10,000.
CREATE TABLE published (
    second INTEGER NOT NULL,
    first INTEGER NOT NULL,
    first_score INTEGER NOT NULL,
    second_score INTEGER NOT NULL,
    PRIMARY KEY (second, first)
) STRICT, WITHOUT ROWID;

-- Every melee. `lineup` is a JSON list of codes. `survivals` has a list for each of them: the rounds
-- that it survived alone, with one other, and so on.
CREATE TABLE melees (lineup TEXT PRIMARY KEY, survivals TEXT NOT NULL) STRICT;

-- Every change of the members adds a row.
CREATE TABLE history (
    id INTEGER PRIMARY KEY,
    time TEXT NOT NULL,
    kind TEXT NOT NULL,
    warrior INTEGER NOT NULL REFERENCES warriors,
    age INTEGER NOT NULL,
    rank INTEGER,
    score REAL,
    challenger INTEGER REFERENCES warriors
) STRICT;
