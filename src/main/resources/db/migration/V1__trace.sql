-- Every write goes to the end of a table or near it: an index in random order would cost a page for each row.

CREATE TABLE message (
    seq    INTEGER PRIMARY KEY,
    flow   INTEGER NOT NULL, -- flow.key
    micros INTEGER NOT NULL, -- since 1970, UTC
    -- 1 outgoing, 2 retransmission, 4 not in flow.head; 8 TCP, 16 TLS; 32 response, 64 malformed
    flags  INTEGER NOT NULL,
    local  TEXT NOT NULL,
    remote TEXT NOT NULL,
    phone  TEXT,
    method TEXT,
    status INTEGER,
    bytes  BLOB NOT NULL
);

-- A flow lists its first messages itself, so only long flows need an index.
CREATE INDEX message_tail ON message (flow) WHERE flags & 4;

CREATE TABLE flow (
    id         INTEGER PRIMARY KEY, -- the seq of its first message
    key        INTEGER NOT NULL,    -- a hash of the Call-ID; the API's id is 'f' and this in base 36
    call_id    TEXT,
    parent     INTEGER,             -- the id of the outgoing call that this incoming one continues
    started    INTEGER NOT NULL,
    updated    INTEGER NOT NULL,
    last_seq   INTEGER NOT NULL,
    head       TEXT NOT NULL,       -- its first 32 messages, as comma-separated seq minus id
    messages   INTEGER NOT NULL,
    trimmed    INTEGER NOT NULL,    -- messages that retention took from its middle
    bytes      INTEGER NOT NULL,
    unanswered INTEGER NOT NULL,    -- requests with no final response
    phones     TEXT NOT NULL,       -- one name a line
    -- The rest describes the request that decides the outcome.
    method     TEXT,
    from_uri   TEXT,
    to_uri     TEXT,
    outgoing   INTEGER NOT NULL,
    cseq       INTEGER NOT NULL,
    asked      INTEGER NOT NULL,
    status     INTEGER NOT NULL,    -- 0 until a response comes
    reason     TEXT,
    outcome    INTEGER NOT NULL     -- 0 pending, 1 ok, 2 refused, 3 cancelled, 4 malformed
);

CREATE INDEX flow_parent ON flow (parent) WHERE parent IS NOT NULL;

-- Finds a flow by its key. Filled in sorted batches, so it lacks the flows above mark.indexed.
CREATE TABLE flow_key (
    key INTEGER PRIMARY KEY,
    id  INTEGER NOT NULL
);

CREATE TABLE mark (
    seq     INTEGER NOT NULL, -- no less than any seq that was removed
    indexed INTEGER NOT NULL,
    probe   BLOB              -- written to learn whether a full disk has room again
);

INSERT INTO mark (seq, indexed) VALUES (0, 0);

-- For people with the sqlite3 shell.
CREATE VIEW sip AS
SELECT m.seq,
       strftime('%Y-%m-%dT%H:%M:%S', m.micros / 1000000, 'unixepoch') || printf('.%06dZ', m.micros % 1000000) AS time,
       CASE WHEN m.flags & 1 THEN 'out' ELSE 'in' END AS direction,
       CASE m.flags & 24 WHEN 0 THEN 'udp' WHEN 8 THEN 'tcp' ELSE 'tls' END AS transport,
       CASE m.flags & 96 WHEN 0 THEN 'request' WHEN 32 THEN 'response' ELSE 'malformed' END AS kind,
       m.flags & 2 != 0 AS retransmission,
       m.local, m.remote, m.phone, m.flow, m.method, m.status,
       CAST(m.bytes AS TEXT) AS raw
FROM message m;
