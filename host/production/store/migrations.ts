/** Entry N takes a database from `user_version` N to N + 1. A released entry never changes: add another. */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE series (
    id INTEGER PRIMARY KEY,
    station TEXT NOT NULL,
    part TEXT NOT NULL,
    simulated INTEGER NOT NULL,
    UNIQUE (station, part, simulated)
  ) STRICT;

  CREATE TABLE plans (
    digest TEXT PRIMARY KEY,
    text TEXT NOT NULL,
    folder TEXT NOT NULL
  ) STRICT;

  CREATE TABLE parts (
    number INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    series INTEGER NOT NULL REFERENCES series,
    serial TEXT,
    measured_at INTEGER NOT NULL,
    verdict TEXT NOT NULL CHECK (verdict IN ('pass', 'fail', 'undecided', 'no-result')),
    has_traces INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX parts_by_time ON parts (measured_at);
  CREATE INDEX parts_by_series ON parts (series, measured_at);
  CREATE INDEX parts_with_traces ON parts (measured_at) WHERE has_traces;

  CREATE TABLE origins (name TEXT PRIMARY KEY, part INTEGER NOT NULL REFERENCES parts) STRICT, WITHOUT ROWID;

  CREATE TABLE details (
    part INTEGER PRIMARY KEY REFERENCES parts,
    plan TEXT NOT NULL,
    module TEXT,
    report BLOB NOT NULL
  ) STRICT;

  CREATE TABLE characteristics (
    id INTEGER PRIMARY KEY,
    series INTEGER NOT NULL REFERENCES series,
    name TEXT NOT NULL,
    spec TEXT NOT NULL,
    kind TEXT NOT NULL,
    UNIQUE (series, name, spec, kind)
  ) STRICT;

  CREATE TABLE results (
    part INTEGER NOT NULL REFERENCES parts,
    position INTEGER NOT NULL,
    characteristic INTEGER NOT NULL REFERENCES characteristics,
    value REAL NOT NULL,
    tolerance REAL NOT NULL,
    lower_limit REAL,
    verdict TEXT NOT NULL,
    PRIMARY KEY (part, position)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE traces (
    part INTEGER NOT NULL REFERENCES parts,
    feature TEXT NOT NULL,
    name TEXT NOT NULL,
    numbers BLOB NOT NULL,
    UNIQUE (part, feature, name)
  ) STRICT;

  CREATE TABLE tallies (
    series INTEGER NOT NULL REFERENCES series,
    hour INTEGER NOT NULL,
    verdict TEXT NOT NULL,
    count INTEGER NOT NULL,
    PRIMARY KEY (series, hour, verdict)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE masterings (
    setup TEXT NOT NULL,
    mastered_at INTEGER NOT NULL,
    zero REAL NOT NULL,
    gain REAL NOT NULL
  ) STRICT;

  CREATE TABLE outbox (database TEXT NOT NULL, published_through INTEGER NOT NULL) STRICT;
  INSERT INTO outbox VALUES (lower(hex(randomblob(16))), 0);

  CREATE TABLE inbox (database TEXT PRIMARY KEY, received_through INTEGER NOT NULL) STRICT;
  `,
  `CREATE TABLE memory (key TEXT PRIMARY KEY, fact TEXT NOT NULL) STRICT, WITHOUT ROWID;`,
];
