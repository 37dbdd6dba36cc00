package rung.diagnosis;

import org.jspecify.annotations.Nullable;

/**
 * What one of our calls knows beyond its messages.
 *
 * @param endReason as the API spells it, such as {@code ack-missing}; null while the call lasts
 */
public record CallFacts(String phone, @Nullable String endReason) {}
