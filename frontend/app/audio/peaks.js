// The outline of one of Rung's WAV files. The file is read as it comes and never kept, since it can be 700 MB.
import { succeed } from '../data/api.js';
import { FULL_SCALE } from './pcm.js';

/** Rung writes 16-bit samples after a header of this size. */
const HEADER = 44;
const COLUMNS = 512;
/** The end of a growing file is read again, since one direction may have been written later than the other. */
const UNSETTLED_SECONDS = 4;

export class Peaks {
  rate = 0;
  /** For each channel, the loudest sample of each column. @type {Uint16Array[]} */
  channels = [];
  framesPerColumn = 64;
  /** How many frames the file has, and how many have been read. */
  frames = 0;
  read = 0;

  get seconds() {
    return this.frames && this.frames / this.rate;
  }

  get unreadBytes() {
    return (this.frames - this.read) * 2 * this.channels.length;
  }

  /**
   * Reads what the file has gained, or only its length if that is more than `mostBytes`.
   * @param {string} path
   * @param {{signal: AbortSignal, mostBytes: number, progress: () => void}} options
   */
  async update(path, { signal, mostBytes, progress }) {
    let frame = Math.max(0, this.read - UNSETTLED_SECONDS * this.rate);
    const offset = frame && HEADER + frame * 2 * this.channels.length;
    const response = await succeed(path, { signal, cache: 'no-store', headers: offset ? { Range: `bytes=${offset}-` } : {} });
    const reader = /** @type {ReadableStream<Uint8Array>} */ (response.body).getReader();
    const length = Number(response.headers.get('Content-Range')?.split('/')[1]);
    let inHeader = response.status !== 206;
    if (inHeader) frame = 0;
    else this.fit(length - HEADER);
    let rest = new Uint8Array();
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const bytes = new Uint8Array(rest.length + chunk.value.length);
      bytes.set(rest);
      bytes.set(chunk.value, rest.length);
      rest = bytes;
      if (inHeader) {
        if (bytes.length < HEADER) continue;
        this.begin(new DataView(bytes.buffer));
        rest = bytes.subarray(HEADER);
        inHeader = false;
      }
      if (this.unreadBytes > mostBytes) return reader.cancel();
      const frames = Math.floor(rest.length / 2 / this.channels.length);
      this.add(frame, new Int16Array(rest.buffer, rest.byteOffset, frames * this.channels.length));
      rest = rest.subarray(frames * 2 * this.channels.length);
      frame += frames;
      this.read = Math.max(this.read, frame);
      progress();
    }
  }

  /** @param {DataView} header */
  begin(header) {
    const [channels, rate] = [header.getUint16(22, true), header.getUint32(24, true)];
    if (rate !== this.rate) {
      this.rate = rate;
      this.channels = Array.from({ length: channels }, () => new Uint16Array(COLUMNS));
      this.read = 0;
    }
    this.fit(header.getUint32(40, true));
  }

  /** Merges columns in pairs until they hold so many bytes of samples. @param {number} bytes */
  fit(bytes) {
    this.frames = Math.floor(bytes / 2 / this.channels.length);
    for (; this.frames > COLUMNS * this.framesPerColumn; this.framesPerColumn *= 2) {
      this.channels = this.channels.map((peaks) => peaks.map((_, at) => Math.max(peaks[2 * at] ?? 0, peaks[2 * at + 1] ?? 0)));
    }
  }

  /** @param {number} first the frame at which they begin @param {Int16Array} samples */
  add(first, samples) {
    const { channels, framesPerColumn } = this;
    const count = channels.length;
    channels.forEach((peaks, channel) => {
      for (let at = channel, column = Math.floor(first / framesPerColumn); at < samples.length; column++) {
        const end = Math.min(samples.length, ((column + 1) * framesPerColumn - first) * count);
        let peak = peaks[column];
        for (; at < end; at += count) peak = Math.max(peak, Math.abs(samples[at]));
        peaks[column] = peak;
      }
    });
  }

  /** A channel as an SVG path, in a box that is 1 wide and runs from -1 to 1. @param {number} channel */
  outline(channel) {
    const peaks = [...(this.channels[channel]?.subarray(0, Math.ceil(this.read / this.framesPerColumn)) ?? [])];
    /** @param {number} column */
    const x = (column) => Math.min(1, (column * this.framesPerColumn) / this.frames).toFixed(4);
    // By the square root, or quiet speech would be a flat line.
    const heights = peaks.map((peak) => Math.max(0.02, Math.sqrt(peak / FULL_SCALE)).toFixed(2));
    const top = heights.map((height, column) => `V-${height}H${x(column + 1)}`);
    const bottom = heights.map((height, column) => `V${height}H${x(column)}`).reverse();
    return `M0 0${top.join('')}${bottom.join('')}z`;
  }
}
