package rung.trace;

import org.jspecify.annotations.Nullable;

/**
 * How recording is going.
 *
 * @param unrecorded messages that crossed a socket since the start and were not stored
 * @param healthy false while the data file cannot be written
 * @param reason a sentence on the latest loss or failure
 */
public record TraceStatus(
        long unrecorded, boolean healthy, @Nullable String reason) {}
