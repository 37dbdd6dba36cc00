package rung.diagnosis;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rung.wire.Traced;

/**
 * What findings need of a message's SDP: its first audio stream.
 *
 * @param codecs without telephone-event and comfort noise, which carry no speech
 */
record Offer(List<String> codecs, boolean secure) {
    /** The payload types that need no rtpmap (RFC 3551 §6). */
    private static final Map<String, String> STATIC = Map.of(
            "0", "PCMU", "3", "GSM", "4", "G723", "8", "PCMA", "9", "G722", "13", "CN", "15", "G728", "18", "G729");

    static @Nullable Offer in(@Nullable Traced traced) {
        String sdp = traced == null ? null : traced.message().sdp();
        if (sdp == null) {
            return null;
        }
        String[] media = null;
        Map<String, String> names = new HashMap<>(STATIC);
        for (String line : sdp.lines().map(String::strip).toList()) {
            if (line.startsWith("m=") && media != null) {
                break;
            } else if (line.startsWith("m=audio")) {
                media = line.split("\\s+");
            } else if (line.startsWith("a=rtpmap:") && media != null) {
                String[] map = line.substring("a=rtpmap:".length()).split("[\\s/]+");
                if (map.length > 1) {
                    names.put(map[0], map[1].toUpperCase(Locale.ROOT));
                }
            }
        }
        if (media == null || media.length < 3) {
            return null;
        }
        List<String> codecs = new ArrayList<>();
        for (int i = 3; i < media.length; i++) {
            codecs.add(names.getOrDefault(media[i], "payload type " + media[i]));
        }
        codecs.removeAll(List.of("TELEPHONE-EVENT", "CN"));
        return new Offer(codecs.stream().distinct().toList(), media[2].contains("SAVP"));
    }
}
