package rung.wire;

import java.util.Arrays;

/** Cuts a TCP or TLS byte stream into messages by their Content-Length (RFC 3261 §18.3). Never throws. */
public final class StreamFramer {
    /** Where the pieces go. */
    public interface Sink {
        void message(byte[] bytes);

        /** A line end between messages (RFC 5626 §4.4.1); {@code trailing} if it came with the message before it. */
        void keepAlive(boolean trailing);

        /** The start of a message whose end cannot be found, after which the stream is of no more use. */
        void broken(byte[] bytes, boolean tooLarge);
    }

    private final int limit;
    private final Sink sink;
    private byte[] buffer = new byte[4096];
    private int start;
    private int end;
    private int scanned;
    private int length = -1;
    private boolean trailing;

    public StreamFramer(int limit, Sink sink) {
        this.limit = limit;
        this.sink = sink;
    }

    /** Takes the next bytes. Returns false when the stream is broken. */
    public boolean feed(byte[] bytes, int count) {
        append(bytes, count);
        trailing = false;
        while (true) {
            if (length < 0 && !readHead()) {
                return false;
            }
            if (length < 0 || end - start < length) {
                return true;
            }
            sink.message(take(length));
        }
    }

    /** The stream has ended: whatever is left is passed on, so that the trace omits nothing. */
    public void finish() {
        if (end > start) {
            sink.broken(take(end - start), false);
        }
    }

    private boolean readHead() {
        skipKeepAlives();
        int head = headLength();
        if (head < 0) {
            return end - start <= limit || giveUp(true);
        }
        String declared = WireMessage.read(Arrays.copyOfRange(buffer, start, start + head))
                .header("Content-Length");
        long body = declared == null ? 0 : Numbers.leading(declared, -1);
        if (body < 0 || head + body > limit) {
            return giveUp(body >= 0);
        }
        length = (int) (head + body);
        return true;
    }

    /** Some equipment sends its keep-alive with the NUL that ends it in C. */
    private void skipKeepAlives() {
        for (; start < end && (buffer[start] == '\r' || buffer[start] == '\n' || buffer[start] == 0); start++) {
            if (buffer[start] == '\n') {
                sink.keepAlive(trailing);
            }
        }
    }

    private int headLength() {
        for (int i = start + Math.max(scanned, 2); i < end; i++) {
            if (buffer[i] == '\n' && (buffer[i - 1] == '\n' || (buffer[i - 1] == '\r' && buffer[i - 2] == '\n'))) {
                return i + 1 - start;
            }
        }
        scanned = end - start;
        return -1;
    }

    private boolean giveUp(boolean tooLarge) {
        sink.broken(take(end - start), tooLarge);
        return false;
    }

    private byte[] take(int count) {
        byte[] taken = Arrays.copyOfRange(buffer, start, start + count);
        start += count;
        scanned = 0;
        length = -1;
        trailing = true;
        return taken;
    }

    private void append(byte[] bytes, int count) {
        int held = end - start;
        if (end + count > buffer.length) {
            byte[] target = held + count > buffer.length ? new byte[2 * (held + count)] : buffer;
            System.arraycopy(buffer, start, target, 0, held);
            buffer = target;
            start = 0;
            end = held;
        }
        System.arraycopy(bytes, 0, buffer, end, count);
        end += count;
    }
}
