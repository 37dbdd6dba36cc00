CREATE TABLE phone (
    name         TEXT PRIMARY KEY,
    spec         TEXT, -- JSON, password included; NULL for a phone that comes from the configuration or the lab
    registration TEXT  -- JSON: how to register it again at the next start; NULL if it is not registered
);

-- Ended calls.
CREATE TABLE call (
    id        INTEGER PRIMARY KEY, -- the API's id is 'c' and this
    flow      INTEGER NOT NULL,    -- flow.id; 0 if no message of it was recorded
    phone     TEXT NOT NULL,
    outgoing  INTEGER NOT NULL,
    failed    INTEGER NOT NULL,
    load      TEXT,
    recording INTEGER NOT NULL,    -- whether recordings/c<id>.wav belongs to it
    view      TEXT NOT NULL        -- JSON: the call as the API shows it
);

CREATE INDEX call_flow ON call (flow);
CREATE INDEX call_failed ON call (id) WHERE failed;

-- Higher than any call id that was ever given out.
CREATE TABLE call_mark (next INTEGER NOT NULL);
INSERT INTO call_mark VALUES (1);
