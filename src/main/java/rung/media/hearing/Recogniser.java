package rung.media.hearing;

/**
 * Recognises digits, the network's tones, fax and speech in one stream of 8 kHz sound. Positions count every sample
 * given to {@link #hear}, {@link #silence} and {@link #lost}. One thread at a time may use it.
 */
final class Recogniser {
    private final Block block = new Block();
    private final NoiseFloor floor = new NoiseFloor();
    private final CurrentSound current;
    private final Onsets onsets;
    private final KeyTones keys;
    private final Notes notes;
    private final SpeechFinder speech;

    private long position;
    private boolean partLost;
    private boolean partHeard;

    Recogniser(Recognitions told) {
        current = new CurrentSound(told);
        onsets = new Onsets(told);
        keys = new KeyTones(told);
        notes = new Notes(new CadenceFinder(current));
        speech = new SpeechFinder(current);
    }

    /** How the sound is cut up makes no difference. */
    void hear(short[] samples, int count) {
        int from = 0;
        while (from < count) {
            int part = Math.min(count - from, room());
            block.put(samples, from, part, room());
            partHeard = true;
            from += part;
            advance(part);
        }
    }

    /** Time that the sender left out on purpose: a real pause. */
    void silence(int samples) {
        skip(samples, false);
    }

    /** Time whose sound is unknown, which is never evidence of a pause. */
    void lost(int samples) {
        skip(samples, true);
    }

    /** Time before the first sound, which has no position and says nothing of the line's background. */
    void waited(long ms) {
        onsets.waited(ms);
    }

    /** Nothing arrives and the reason is not yet known: speech ends, and a cadence waits for the reason. */
    void stalled() {
        speech.stalled();
    }

    /** Ends whatever goes on, and forgets the source. The position goes on. */
    void finish() {
        notes.finish();
        speech.finish();
        current.end();
        keys.forget();
        onsets.forget();
        floor.forget();
        block.forget();
        partLost = room() < Block.SIZE;
    }

    private int room() {
        return Block.SIZE - (int) (position % Block.SIZE);
    }

    /** Fills up the block that was begun, passes all whole blocks as one, and begins the next with the rest. */
    private void skip(int samples, boolean lost) {
        int left = samples;
        while (left > 0) {
            if (room() == Block.SIZE && left >= Block.SIZE) {
                int whole = left - left % Block.SIZE;
                left -= whole;
                position += whole;
                block.skip(position, whole, lost);
                if (!lost) {
                    floor.leftOut();
                }
                tell();
            } else {
                int part = Math.min(left, room());
                block.putZeros(part, room());
                partLost |= lost;
                left -= part;
                advance(part);
            }
        }
    }

    private void advance(int samples) {
        position += samples;
        if (room() < Block.SIZE) {
            return;
        }
        block.measure(position, partLost, floor.threshold());
        if (!partLost) {
            if ((block.loud || floor.isGuess(block)) && !block.goesOnSteadily()) {
                block.analyse(floor.power());
            }
            if (partHeard) {
                floor.learn(block);
            }
        }
        partLost = false;
        partHeard = false;
        tell();
    }

    private void tell() {
        keys.take(block);
        onsets.take(block, keys.isDown());
        notes.take(block);
        speech.take(block, keys.isDown() || notes.isHeld());
    }
}
