import { TRACKS } from './layout.js';

/** @typedef {ReturnType<typeof geometryOf>} Geometry */

const WIDEST_GAP = 420;
export const TRACK_GAP = 7;

/**
 * Where the ladder's columns stand in a given width. Side columns give way first; then the ladder scrolls sideways.
 * @param {import('./layout.js').Layout} layout
 * @param {number} available
 */
export function geometryOf({ lanes, laneOf, spans }, available) {
  const gaps = Math.max(1, lanes.length - 1);
  const tight = available < 344 + gaps * 130;
  const roomy = available >= 420 + gaps * 190;
  const tracks = Math.min(TRACKS, spans.reduce((most, { track }) => Math.max(most, track + 1), 1));
  const tag = tight ? 72 : 90;
  const left = tag + (roomy ? 148 : tight ? 40 : 70);
  const margin = tight ? 56 : 64;
  const right = margin + tracks * TRACK_GAP + (tight ? 8 : 84);
  const gap = Math.max(tight ? 104 : 130, Math.min(WIDEST_GAP, (available - left - right) / gaps));
  const width = Math.max(available, Math.floor(left + gaps * gap + right));
  const first = left + (width - left - right - gaps * gap) / 2;
  const dialog = width - right + margin;
  /** @param {number} index */
  const laneX = (index) => Math.round(first + index * gap) + 0.5;
  return {
    width,
    gap,
    time: tag - 24,
    tag,
    /** Zero where there is no room for the column, like `dialogText`. */
    cseq: roomy ? tag + 24 : 0,
    dialog,
    dialogText: tight ? 0 : dialog + tracks * TRACK_GAP + 4,
    laneX,
    /** @param {string} name */
    x: (name) => laneX(laneOf.get(name) ?? 0),
    /** Whether that party has no lane of its own. @param {string} name */
    shares: (name) => lanes[laneOf.get(name) ?? 0].name !== name,
  };
}
