package rung.media.sdp;

import static rung.media.sdp.SdpSyntax.address;
import static rung.media.sdp.SdpSyntax.number;
import static rung.media.sdp.SdpSyntax.value;
import static rung.media.sdp.SdpSyntax.words;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Reads SDP with any line ends, letter case, spacing and order of lines, skipping lines it does not know. It runs for
 * every call, so it uses no regular expressions.
 */
final class SdpReader {
    private static final int MAX_STREAMS = 32;
    private static final int MAX_FORMATS = 128;
    private static final List<String> DIRECTIONS = List.of("sendrecv", "sendonly", "recvonly", "inactive");

    private final Section session = new Section(List.of());
    private final List<Section> sections = new ArrayList<>(2);
    private Section current = session;
    private Sdp.@Nullable Origin origin;
    private @Nullable String name;

    private SdpReader() {}

    static Sdp read(String text) throws SdpException {
        var reader = new SdpReader();
        int start = 0;
        for (int at = 0; at <= text.length(); at++) {
            char c = at < text.length() ? text.charAt(at) : '\n';
            if (c == '\n' || c == '\r') {
                reader.line(text, start, at);
                start = at + 1;
            } else if (at == start && (c <= ' ' || c == '\uFEFF')) {
                start++;
            }
        }
        return reader.finish();
    }

    private void line(String text, int start, int end) throws SdpException {
        if (end - start < 2 || text.charAt(start + 1) != '=') {
            return;
        }
        String value = text.substring(start + 2, end).trim();
        switch (Character.toLowerCase(text.charAt(start))) {
            case 'o' -> origin = origin(words(value));
            case 's' -> name = value;
            case 'c' -> current.address = address(words(value));
            case 'a' -> current.attributes.add(value);
            case 'm' -> beginStream(value);
            default -> {}
        }
    }

    private void beginStream(String value) throws SdpException {
        List<String> words = words(value);
        int port = words.size() < 3 ? -1 : number(words.get(1));
        if (port < 0 || port > 65535) {
            throw new SdpException(
                    "The SDP line m=" + SdpException.quote(value) + " needs a media type, a port and a protocol.");
        }
        if (sections.size() == MAX_STREAMS || words.size() > 3 + MAX_FORMATS) {
            throw new SdpException(
                    "The SDP has more than " + MAX_STREAMS + " streams, or " + MAX_FORMATS + " formats in one.");
        }
        current = new Section(words);
        sections.add(current);
    }

    private Sdp finish() throws SdpException {
        if (origin == null && sections.isEmpty()) {
            throw new SdpException("The body is not SDP: it has no o= line and no m= line.");
        }
        String direction = session.direction("sendrecv");
        List<Sdp.Stream> streams = new ArrayList<>(sections.size());
        for (Section section : sections) {
            streams.add(section.stream(session.address, direction));
        }
        return new Sdp(origin, name, session.address, session.attributes, streams);
    }

    /** Counts from the right, because some equipment leaves the user out or puts spaces in it. */
    private static Sdp.@Nullable Origin origin(List<String> words) {
        int id = words.size() - 5;
        if (id < 0) {
            return null;
        }
        String user = id == 1 ? words.get(0) : String.join(" ", words.subList(0, id));
        return new Sdp.Origin(user, words.get(id), words.get(id + 1), words.get(id + 4));
    }

    /** The lines of the session, or of one stream. */
    private static final class Section {
        final List<String> mediaLine;
        final List<String> attributes = new ArrayList<>();

        @Nullable
        String address;

        Section(List<String> mediaLine) {
            this.mediaLine = mediaLine;
        }

        Sdp.Stream stream(@Nullable String sessionAddress, String sessionDirection) {
            String media = mediaLine.get(0).toLowerCase(Locale.ROOT);
            List<Sdp.Format> formats = new ArrayList<>(mediaLine.size() - 3);
            List<String> ids = mediaLine.subList(3, mediaLine.size());
            for (int i = 0; i < ids.size(); i++) {
                // A repeat says nothing new, and would carry another copy of its fmtp.
                if (ids.indexOf(ids.get(i)) == i) {
                    formats.add(format(ids.get(i), media.equals("audio")));
                }
            }
            return new Sdp.Stream(
                    media,
                    number(mediaLine.get(1)),
                    mediaLine.get(2),
                    address != null ? address : sessionAddress,
                    direction(sessionDirection),
                    formats,
                    attributes);
        }

        String direction(String inherited) {
            String found = inherited;
            for (String attribute : attributes) {
                for (String direction : DIRECTIONS) {
                    if (direction.equalsIgnoreCase(attribute)) {
                        found = direction;
                    }
                }
            }
            return found;
        }

        private Sdp.Format format(String id, boolean audio) {
            String map = about(id, "rtpmap");
            String parameters = about(id, "fmtp");
            if (map == null) {
                String encoding = audio ? SdpSyntax.staticEncoding(id) : null;
                return new Sdp.Format(id, encoding, encoding == null ? null : 8000, parameters);
            }
            int slash = map.indexOf('/');
            int rate = slash < 0 ? -1 : number(map.substring(slash + 1).trim());
            String encoding = slash < 0 ? map : map.substring(0, slash).trim();
            return new Sdp.Format(id, encoding, rate < 0 ? null : rate, parameters);
        }

        /** The rest of the line "a=name:id rest". */
        private @Nullable String about(String id, String name) {
            for (String attribute : attributes) {
                String value = value(attribute, name);
                if (value != null
                        && value.length() > id.length()
                        && value.startsWith(id)
                        && value.charAt(id.length()) <= ' ') {
                    return value.substring(id.length() + 1).trim();
                }
            }
            return null;
        }
    }
}
