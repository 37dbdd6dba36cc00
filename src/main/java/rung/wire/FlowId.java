package rung.wire;

/** A flow's id is a hash of its Call-ID, so a call knows its flow before any message is stored. */
public final class FlowId {
    private FlowId() {}

    public static String of(String callId) {
        return format(key(callId));
    }

    /** The id as a number, for the store: FNV-1a with a final mix. */
    public static long key(String callId) {
        long hash = 0xcbf29ce484222325L;
        for (int i = 0; i < callId.length(); i++) {
            hash = (hash ^ callId.charAt(i)) * 0x100000001b3L;
        }
        hash = (hash ^ (hash >>> 32)) * 0x9e3779b97f4a7c15L;
        return (hash ^ (hash >>> 29)) & Long.MAX_VALUE;
    }

    public static String format(long key) {
        return "f" + Long.toString(key, Character.MAX_RADIX);
    }
}
