package rung.media.sdp;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The pieces that SDP's lines and attributes are made of, read as forgivingly as the lines themselves. */
public final class SdpSyntax {
    /** The 8 kHz payload types that need no rtpmap (RFC 3551 §6). */
    private static final Map<String, String> STATIC_TYPES = Map.of(
            "0", "PCMU", "3", "GSM", "4", "G723", "8", "PCMA", "9", "G722", "13", "CN", "15", "G728", "18", "G729");

    private SdpSyntax() {}

    /** The codec that a payload type stands for with no rtpmap, or null. */
    public static @Nullable String staticEncoding(String payloadType) {
        return STATIC_TYPES.get(payloadType);
    }

    /** The address of "IN IP4 address/ttl", without the brackets that some put around IPv6. */
    static @Nullable String address(List<String> words) {
        if (words.size() < 3) {
            return null;
        }
        String address = words.get(2);
        int slash = address.indexOf('/');
        address = slash < 0 ? address : address.substring(0, slash);
        return address.startsWith("[") && address.endsWith("]") ? address.substring(1, address.length() - 1) : address;
    }

    /** What follows "name:" in an attribute, or null if it is another attribute. */
    public static @Nullable String value(String attribute, String name) {
        int colon = name.length();
        return attribute.length() > colon
                        && attribute.charAt(colon) == ':'
                        && attribute.regionMatches(true, 0, name, 0, colon)
                ? attribute.substring(colon + 1).trim()
                : null;
    }

    public static List<String> words(String text) {
        List<String> words = new ArrayList<>();
        int start = 0;
        for (int at = 0; at <= text.length(); at++) {
            if (at == text.length() || text.charAt(at) <= ' ') {
                if (at > start) {
                    words.add(text.substring(start, at));
                }
                start = at + 1;
            }
        }
        return words;
    }

    /** The number that the text starts with (5004 in "5004/2", 20 in "20.0"), or -1. */
    public static int number(@Nullable String text) {
        int number = -1;
        for (int at = 0; text != null && at < text.length() && number < 100_000_000; at++) {
            int digit = text.charAt(at) - '0';
            if (digit < 0 || digit > 9) {
                break;
            }
            number = Math.max(number, 0) * 10 + digit;
        }
        return number;
    }
}
