package rung.diagnosis;

/** The two directions of one call's audio. */
public record AudioSession(AudioPath forth, AudioPath back, boolean answered, boolean ended) {}
