package rung.media.wav;

import java.nio.ByteBuffer;
import rung.media.codec.Pcm;
import rung.media.rtp.RtpPacket;

/** Places each packet's sound in time, so that loss is silence and late packets land where they belong. */
public final class Playout {
    private long firstArrival;
    private long length;
    private int ssrc;
    private int lastClockRate;
    private int lastTimestamp;
    private long lastPosition;

    /** The position of its first sample, which is negative if it belongs before the start. All have one sample rate. */
    public long place(ByteBuffer packet, int clockRate, Pcm sound, long nanos) {
        int source = RtpPacket.ssrc(packet);
        int timestamp = RtpPacket.timestamp(packet);
        int rate = sound.rate();
        firstArrival = length == 0 ? nanos : firstArrival;
        long byClock = Pcm.samplesIn(nanos - firstArrival, rate);
        long step = (long) (timestamp - lastTimestamp) * rate / clockRate;
        long position = lastPosition + step;
        boolean other = length == 0 || source != ssrc || clockRate != lastClockRate;
        // Some senders stop their clock in a pause or a hold, which would put all that follows too early.
        boolean stoodStill = step > 0 && position < byClock - (RtpPacket.marker(packet) ? rate / 5 : rate);
        // Timestamps count only while they are credible; after a new source or a jump, the clock places the sound.
        if (other || stoodStill || step < -rate || position > Math.max(length, byClock) + rate) {
            position = Math.max(length, byClock);
        }
        ssrc = source;
        lastClockRate = clockRate;
        lastTimestamp = timestamp;
        lastPosition = position;
        length = Math.max(length, position + sound.count());
        return position;
    }
}
