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
    SPEECH;

    /** As it stands in a sentence, with no article. */
    public String words() {
        return switch (this) {
            case RINGBACK -> "ringback tone";
            case BUSY -> "busy tone";
            case CONGESTION -> "congestion tone";
            case SIT -> "special information tone";
            case FAX -> "fax tone";
            case SPEECH -> "speech";
        };
    }

    /** Whether a network says by it that a call has failed. */
    public boolean failure() {
        return this == BUSY || this == CONGESTION || this == SIT;
    }
}
