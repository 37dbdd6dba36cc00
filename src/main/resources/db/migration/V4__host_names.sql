-- What the user calls an address on the ladder.
CREATE TABLE host (
    address TEXT PRIMARY KEY, -- an IP address, with a port or for any
    name    TEXT NOT NULL
);
