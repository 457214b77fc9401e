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
  `
  ALTER TABLE parts ADD COLUMN order_key INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE parts ADD COLUMN steady_ms INTEGER;
  DROP INDEX parts_by_series;

  UPDATE parts SET order_key = measured_at;
  -- The greater of the time and the last key plus one, unrolled. A monitor's parts came in any order, and keep their time.
  UPDATE parts SET order_key = keyed.order_key FROM (
    SELECT number, place + max(measured_at - place) OVER (PARTITION BY station ORDER BY number) AS order_key FROM (
      SELECT number, station, measured_at, row_number() OVER (PARTITION BY station ORDER BY number) AS place
      FROM parts JOIN series ON series.id = parts.series
      WHERE number NOT IN (
        SELECT part FROM origins WHERE substr(name, 33, 1) = '/' AND substr(name, 1, 32) NOT GLOB '*[^0-9a-f]*'
      )
    )
  ) AS keyed WHERE keyed.number = parts.number AND keyed.order_key > parts.order_key;

  UPDATE parts SET steady_ms = aged.steady_ms FROM (
    SELECT number, sum(iif(gap_ms BETWEEN 0 AND 3600000, gap_ms, 0)) OVER (ORDER BY number) AS steady_ms FROM (
      SELECT number, measured_at - lag(measured_at) OVER (ORDER BY number) AS gap_ms FROM parts WHERE has_traces
    )
  ) AS aged WHERE aged.number = parts.number;

  CREATE INDEX parts_in_order ON parts (order_key);
  CREATE INDEX parts_by_series ON parts (series, order_key);
  CREATE INDEX traces_by_age ON parts (steady_ms) WHERE has_traces;

  CREATE TABLE hours (hour INTEGER PRIMARY KEY, least_key INTEGER NOT NULL, greatest_key INTEGER NOT NULL) STRICT;
  INSERT INTO hours SELECT measured_at / 3600000, min(order_key), max(order_key) FROM parts GROUP BY 1;

  CREATE TABLE numberings (after_number INTEGER PRIMARY KEY, database TEXT NOT NULL) STRICT;
  INSERT INTO numberings SELECT 0, database FROM outbox;

  CREATE TABLE publishers (station TEXT PRIMARY KEY, published_through INTEGER NOT NULL) STRICT, WITHOUT ROWID;
  ALTER TABLE outbox ADD COLUMN witnessed INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE outbox ADD COLUMN lost_part TEXT;
  `,
  `
  ALTER TABLE results ADD COLUMN least REAL;
  ALTER TABLE results ADD COLUMN greatest REAL;
  ALTER TABLE results ADD COLUMN lower_warning REAL;
  ALTER TABLE results ADD COLUMN upper_warning REAL;
  ALTER TABLE results ADD COLUMN near_limit TEXT;
  ALTER TABLE results ADD COLUMN class TEXT;
  ALTER TABLE results ADD COLUMN temperature REAL;
  ALTER TABLE results ADD COLUMN offset_step REAL;
  ALTER TABLE results ADD COLUMN offset_total REAL;
  ALTER TABLE results ADD COLUMN tool_count INTEGER;
  ALTER TABLE characteristics ADD COLUMN is_diameter INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE masterings ADD COLUMN temperature REAL;
  `,
  `
  ALTER TABLE parts ADD COLUMN batch TEXT;
  ALTER TABLE parts ADD COLUMN machine TEXT;
  ALTER TABLE parts ADD COLUMN spindle TEXT;
  ALTER TABLE parts ADD COLUMN operator TEXT;
  ALTER TABLE parts ADD COLUMN tool TEXT;
  CREATE INDEX parts_by_batch ON parts (batch, order_key) WHERE batch IS NOT NULL;
  CREATE INDEX parts_by_machine ON parts (machine, order_key) WHERE machine IS NOT NULL;
  CREATE INDEX parts_by_spindle ON parts (spindle, order_key) WHERE spindle IS NOT NULL;
  CREATE INDEX parts_by_operator ON parts (operator, order_key) WHERE operator IS NOT NULL;
  CREATE INDEX parts_by_tool ON parts (tool, order_key) WHERE tool IS NOT NULL;
  CREATE INDEX parts_not_passed ON parts (order_key) WHERE verdict <> 'pass';
  CREATE INDEX series_not_passed ON parts (series, order_key) WHERE verdict <> 'pass';

  CREATE TABLE events (
    number INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    series INTEGER NOT NULL REFERENCES series,
    happened_at INTEGER NOT NULL,
    kind TEXT NOT NULL,
    text TEXT NOT NULL,
    source TEXT,
    operator TEXT,
    next_key INTEGER
  ) STRICT;
  CREATE INDEX events_by_series ON events (series, next_key);
  CREATE INDEX events_by_time ON events (happened_at);

  CREATE TABLE frozen_limits (
    characteristic INTEGER PRIMARY KEY REFERENCES characteristics,
    limits TEXT NOT NULL
  ) STRICT;
  `,
];
