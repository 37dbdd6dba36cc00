package rung.diagnosis;

import java.util.List;

/** The settings of one of our phones that findings speak of. */
public record PhoneFacts(boolean hasPassword, List<String> codecs) {}
