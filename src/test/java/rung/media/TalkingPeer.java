package rung.media;

import java.util.ArrayDeque;
import java.util.Queue;
import rung.media.codec.Codec;
import rung.media.codec.Pcm;

/** A far end that sends one packet of PCMU for each that it gets, so that its delays are exact. */
final class TalkingPeer implements AutoCloseable {
    private static final int MS = 20;
    private static final int SAMPLES = 160;

    final RtpPeer rtp = new RtpPeer();

    private final Thread thread = new Thread(this::converse, "talking-peer");
    private final Queue<byte[]> waiting = new ArrayDeque<>();
    private volatile boolean closed;
    private boolean echoing;
    private short[] reply;
    private int replyAfterMs;
    private boolean spokenTo;
    private int eventAt = -1;
    private int sequence;
    private int packets;

    void start(String theirSdp) {
        rtp.aimAt(theirSdp);
        thread.start();
    }

    /** After what it has yet to say. It sends silence when it has nothing. */
    synchronized void say(short[] sound) {
        Pcm frame = new Pcm();
        for (int at = 0; at + SAMPLES <= sound.length; at += SAMPLES) {
            System.arraycopy(sound, at, frame.silence(Pcm.NARROWBAND, MS), 0, SAMPLES);
            byte[] payload = new byte[SAMPLES];
            Codec.PCMU.encoder(null).encode(frame, payload, 0);
            waiting.add(payload);
        }
    }

    /** Once, so long after the next sound that it hears has ended. */
    synchronized void reply(int afterMs, short[] sound) {
        replyAfterMs = afterMs;
        reply = sound;
    }

    synchronized void echo(int delayMs) {
        say(new short[delayMs / MS * SAMPLES]);
        echoing = true;
    }

    /** Signals that key as an event too, between its packets of sound, so far into them. */
    synchronized void alsoSignal5(int atMs) {
        eventAt = atMs / MS;
    }

    private void converse() {
        while (!closed) {
            RtpPeer.Packet packet = rtp.poll();
            if (packet != null) {
                answer(packet.type() == 0 ? packet.payload() : RtpPeer.QUIET);
            }
        }
    }

    private synchronized void answer(byte[] heard) {
        Pcm sound = new Pcm();
        Codec.PCMU.decoder(false).decode(heard, 0, heard.length, sound);
        if (reply != null && spokenTo && !sound.loud()) {
            say(new short[replyAfterMs / MS * SAMPLES]);
            say(reply);
            reply = null;
        }
        spokenTo = sound.loud();
        if (echoing) {
            waiting.add(heard);
        }
        if (packets == eventAt) {
            rtp.press(101, 5, sequence);
            sequence += 4;
        }
        rtp.send(
                0, sequence++, SAMPLES * packets++, RtpPeer.SSRC, waiting.isEmpty() ? RtpPeer.QUIET : waiting.remove());
    }

    @Override
    public void close() {
        closed = true;
        try {
            thread.join();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        rtp.close();
    }
}
