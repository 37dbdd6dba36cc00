// Runs on the browser's audio thread, and hands the microphone's sound to the page in frames for the socket.

class Capture extends AudioWorkletProcessor {
  filled = 0;
  /** Where the next sample falls, between the previous input sample (0) and the current one (1). */
  phase = 0;
  previous = 0;

  /** @param {{processorOptions: {rate: number, samples: number}}} options */
  constructor({ processorOptions: { rate, samples } }) {
    super();
    this.step = sampleRate / rate;
    this.frame = new Int16Array(samples);
  }

  /** @param {Float32Array[][]} inputs */
  process([[channel = new Float32Array()]]) {
    for (const sample of channel) {
      for (; this.phase < 1; this.phase += this.step) this.add(this.previous + (sample - this.previous) * this.phase);
      this.phase--;
      this.previous = sample;
    }
    return true;
  }

  /** @param {number} sample */
  add(sample) {
    this.frame[this.filled++] = Math.round(32_767 * Math.max(-1, Math.min(1, sample)));
    if (this.filled < this.frame.length) return;
    this.port.postMessage(this.frame);
    this.filled = 0;
  }
}

registerProcessor('capture', Capture);
