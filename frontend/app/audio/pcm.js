// Sound as the audio socket carries it: 16-bit mono.

/** Enough for Opus. Rung converts to and from the call's own rate. */
export const RATE = 48_000;
export const FRAME_MS = 20;
export const FULL_SCALE = 32_768;
/** The level in dBFS below which Rung says that it heard nothing. */
export const QUIET_DB = -45;
export const LOWEST_DB = -60;

/** In dBFS. @param {Int16Array} samples */
export function levelOf(samples) {
  let energy = 0;
  for (const sample of samples) energy += sample * sample;
  return Math.max(LOWEST_DB, 10 * Math.log10(energy / Math.max(1, samples.length) / FULL_SCALE ** 2));
}

/** What a meter shows. It falls back gradually, so that a short sound is seen. */
export class Level {
  static FALL_DB_PER_MS = 0.06;
  peak = LOWEST_DB;
  at = 0;

  get db() {
    return Math.max(LOWEST_DB, this.peak - (performance.now() - this.at) * Level.FALL_DB_PER_MS);
  }

  /** @param {number} db */
  add(db) {
    this.peak = Math.max(db, this.db);
    this.at = performance.now();
  }
}
