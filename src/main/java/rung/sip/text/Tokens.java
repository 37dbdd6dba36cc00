package rung.sip.text;

import java.security.SecureRandom;
import org.jspecify.annotations.Nullable;

/** Random tags, branches and Call-IDs (RFC 3261 §19.3). */
public final class Tokens {
    private static final char[] ALPHABET = "0123456789abcdefghijkmnpqrstuvwx".toCharArray();
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final byte[] POOL = new byte[1280];
    private static int bitsUsed = POOL.length * 8;

    private Tokens() {}

    /** Five random bits a character. */
    public static synchronized String random(int length) {
        char[] text = new char[length];
        for (int i = 0; i < length; i++) {
            if (bitsUsed + 16 > POOL.length * 8) {
                RANDOM.nextBytes(POOL);
                bitsUsed = 0;
            }
            int window = (POOL[bitsUsed / 8] & 0xff) | (POOL[bitsUsed / 8 + 1] & 0xff) << 8;
            text[i] = ALPHABET[(window >> (bitsUsed % 8)) & 31];
            bitsUsed += 5;
        }
        return new String(text);
    }

    public static String callId() {
        return random(20);
    }

    public static String branch() {
        return "z9hG4bK" + random(13);
    }

    /** A tag names its phone, so that even a late or stateless message finds its lane on the ladder. */
    public static String tag(String phone) {
        return phone + "." + random(12);
    }

    /** The phone that made the tag, if one of ours did. */
    public static @Nullable String phoneIn(@Nullable String tag) {
        int dot = tag == null ? -1 : tag.lastIndexOf('.');
        return tag == null || dot < 0 ? null : tag.substring(0, dot);
    }
}
