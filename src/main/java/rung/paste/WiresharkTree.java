package rung.paste;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Puts a message together again from Wireshark's packet details, which tshark -V prints too. */
final class WiresharkTree {
    private static final Pattern START = Pattern.compile("\\s*+(?:Request|Status)-Line: (.*SIP/2\\.0.*)");
    private static final Pattern SDP_FIELD = Pattern.compile("[A-Z][^:(]*+\\(([a-z])\\): ?(.*)");
    private static final Pattern CUT = Pattern.compile("[^:]{0,80}?\\[(?:truncated|…)]");
    private static final String ADVICE = " Paste the packet's bytes: Copy as Hex Dump, or tshark -x.";

    private WiresharkTree() {}

    /** The lines of the first message; null if the paste is no such tree. */
    static @Nullable List<PasteLine> lines(List<PasteLine> lines, Set<String> forgiven)
            throws UnreadablePasteException {
        for (int at = 0; at < lines.size(); at++) {
            Matcher start = START.matcher(lines.get(at).text());
            if (start.matches()) {
                forgiven.add("The message was put together from Wireshark's packet details.");
                return message(lines.get(at).with(start.group(1)), lines.subList(at + 1, lines.size()));
            } else if (StartLine.is(lines.get(at))) {
                break;
            }
        }
        return null;
    }

    private static List<PasteLine> message(PasteLine start, List<PasteLine> tree) throws UnreadablePasteException {
        List<PasteLine> headers = branch(tree, "Message Header");
        if (headers.isEmpty()) {
            throw new UnreadablePasteException(
                    start, "Wireshark's \"Message Header\" is not expanded. Expand all subtrees, and copy again.");
        }
        List<PasteLine> message = new ArrayList<>(List.of(start));
        for (PasteLine header : topmost(headers)) {
            addUnescaped(header, message);
        }
        long declared = PasteBody.declaredLength(message);
        PasteLine last = message.get(message.size() - 1);
        message.add(last.with(""));

        List<PasteLine> body = branch(tree, "Message Body");
        List<PasteLine> text = body.isEmpty() ? body : body(body);
        boolean sdp = !text.isEmpty() && text.get(0).text().startsWith("v=");
        // Other bodies are shown in many ways, so only their length can tell that this one was understood.
        if (!sdp && (declared > 0 || !body.isEmpty()) && PasteBody.fitting(text, declared) == null) {
            throw new UnreadablePasteException(
                    body.isEmpty() ? last : body.get(0), "Wireshark's details do not show this body whole." + ADVICE);
        }
        message.addAll(text);
        return message;
    }

    private static List<PasteLine> body(List<PasteLine> branch) throws UnreadablePasteException {
        String title = branch.get(0).text().strip();
        boolean sdp = title.equals("Session Description Protocol");
        boolean titled = sdp || title.startsWith("Line-based text data") || title.equals("Sipfrag");
        List<PasteLine> body = new ArrayList<>();
        for (PasteLine line : topmost(titled ? branch.subList(1, branch.size()) : branch)) {
            Matcher field = SDP_FIELD.matcher(line.text());
            if (!sdp) {
                addUnescaped(line.with(line.text().replaceFirst("(\\\\r)?\\\\n$", "")), body);
            } else if (field.matches()) {
                body.add(line.with(field.group(1) + "=" + field.group(2)));
            } else {
                throw new UnreadablePasteException(line, "Wireshark did not show this as a line of SDP." + ADVICE);
            }
        }
        return body;
    }

    /** What is indented below the title, in this message. */
    private static List<PasteLine> branch(List<PasteLine> tree, String title) {
        for (int at = 0; at < tree.size() && !START.matcher(tree.get(at).text()).matches(); at++) {
            if (tree.get(at).text().strip().equals(title)) {
                int end = at + 1;
                while (end < tree.size()
                        && !tree.get(end).blank()
                        && tree.get(end).indent() > tree.get(at).indent()) {
                    end++;
                }
                return tree.subList(at + 1, end);
            }
        }
        return List.of();
    }

    /** The items of a branch, without their own branches and without what Wireshark adds in brackets. */
    private static List<PasteLine> topmost(List<PasteLine> branch) throws UnreadablePasteException {
        int depth = branch.stream().mapToInt(PasteLine::indent).min().orElse(0);
        List<PasteLine> items = new ArrayList<>();
        for (PasteLine line : branch) {
            String text = line.text().stripLeading();
            // The mark of an item that was cut has a space before it.
            if (line.indent() <= depth + 1 && CUT.matcher(text).lookingAt()) {
                throw new UnreadablePasteException(line, "Wireshark cut this line short." + ADVICE);
            } else if (line.indent() == depth && !text.startsWith("[")) {
                items.add(line.with(text));
            }
        }
        return items;
    }

    private static void addUnescaped(PasteLine line, List<PasteLine> lines) {
        for (String part : line.text().split("\\\\r\\\\n(?= |\\\\t)", -1)) {
            lines.add(line.with(part.replaceAll("(?<!\\\\)\\\\t", "\t")));
        }
    }
}
