package rung.media.timeline;

/** What Rung can recognise in the sound that it hears. */
public enum SoundKind {
    RINGBACK,
    BUSY,
    CONGESTION,
    /** The special information tone: three rising notes before an announcement (ITU-T E.180). */
    SIT,
    /** A fax that calls (CNG), or a fax or modem that answers (CED, V.21). */
    FAX,
    SPEECH
}
