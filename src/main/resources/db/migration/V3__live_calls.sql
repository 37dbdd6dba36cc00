-- Calls in progress. Those that are here at a start were interrupted.
CREATE TABLE live_call (
    id        INTEGER PRIMARY KEY,
    recording INTEGER NOT NULL,
    seen      INTEGER NOT NULL, -- when it was written, in microseconds since 1970
    view      TEXT NOT NULL,    -- JSON: the call as the API showed it
    seal      INTEGER DEFAULT 127
);

-- When Rung was last known to run with a call in progress.
ALTER TABLE call_mark ADD seen INTEGER DEFAULT 0;

-- Rises with each commit that the newest seq would not show, so that a log that has lost one is noticed.
ALTER TABLE mark ADD changes INTEGER DEFAULT 0;

-- A long row ends in a page that SQLite's own check does not look into. A seal of 0 shows that the page was wiped.
ALTER TABLE message ADD seal INTEGER DEFAULT 127;
ALTER TABLE call ADD seal INTEGER DEFAULT 127;
ALTER TABLE phone ADD seal INTEGER DEFAULT 127;
