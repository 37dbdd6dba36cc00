// Plays frames as they come. It uses no worklet, which a browser allows only on localhost and HTTPS.
import { FULL_SCALE, Level, QUIET_DB, RATE, levelOf } from './pcm.js';

/** Seconds of sound in hand: after running dry; beyond which pauses are shortened; and at the most. */
const CUSHION = 0.08;
const AMPLE = 0.14;
const MOST = 0.3;

export class Speaker {
  context = new AudioContext({ sampleRate: RATE });
  level = new Level();
  /** The sample of the context's clock at which what is in hand ends. */
  end = 0;

  /** @param {Int16Array} samples */
  play(samples) {
    const db = levelOf(samples);
    this.level.add(db);
    const now = this.context.currentTime;
    const inHand = this.end / RATE - now;
    // A stall, or a sound card slower than Rung's clock, would otherwise add delay for good.
    if (samples.length === 0 || inHand > (db < QUIET_DB ? AMPLE : MOST)) return;
    if (inHand <= 0) this.end = Math.round((now + CUSHION) * RATE);
    const buffer = this.context.createBuffer(1, samples.length, RATE);
    const channel = buffer.getChannelData(0);
    for (let i = 0; i < samples.length; i++) channel[i] = samples[i] / FULL_SCALE;
    const source = new AudioBufferSourceNode(this.context, { buffer });
    source.connect(this.context.destination);
    source.start(this.end / RATE);
    this.end += samples.length;
  }

  close() {
    this.context.close();
  }
}
