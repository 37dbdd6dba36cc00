package rung.media;

import static rung.media.stream.EngineFixture.until;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import rung.testing.Events;

/** Notes as the audio socket carries them. */
final class SocketSound {
    private SocketSound() {}

    static byte[] note(int hertz, int rate, int ms) {
        ByteBuffer pcm = ByteBuffer.allocate(2 * rate / 1000 * ms).order(ByteOrder.LITTLE_ENDIAN);
        for (int i = 0; pcm.hasRemaining(); i++) {
            pcm.putShort((short) (Wavs.LEVEL * Math.sin(2 * Math.PI * hertz * i / rate)));
        }
        return pcm.array();
    }

    /** Until the newest tenth of a second is that note, loud and unbroken. */
    static void awaitNote(Events client, int hertz, int rate) {
        int count = rate / 10;
        until(() -> {
            ByteBuffer pcm = ByteBuffer.wrap(client.sound()).order(ByteOrder.LITTLE_ENDIAN);
            double real = 0;
            double imaginary = 0;
            for (int i = 0; i < count && pcm.limit() >= 2 * count; i++) {
                short sample = pcm.getShort(pcm.limit() - 2 * (count - i));
                real += sample * Math.cos(2 * Math.PI * hertz * i / rate);
                imaginary += sample * Math.sin(2 * Math.PI * hertz * i / rate);
            }
            return 2 * Math.hypot(real, imaginary) / count > 0.85 * Wavs.LEVEL;
        });
    }
}
