import { TRACKS } from './layout.js';

/** @typedef {ReturnType<typeof geometryOf>} Geometry */
/** @typedef {import('./arrows.js').Lane} Lane */

const NARROWEST_GAP = 76;
const WIDEST_GAP = 420;
const NAME_WIDTH = 130;
const ASIDE_WIDTH = 124;
const DIALOG_TEXT_WIDTH = 72;
export const TRACK_GAP = 7;

/**
 * Where the ladder's columns stand. It never scrolls sideways: the side columns give way first, then the lanes that no
 * row in sight needs. If those that remain are too many, there are two lines, and each row names its own ends.
 * @param {import('./layout.js').Layout} layout
 * @param {import('./layout.js').Row[]} inSight
 * @param {number} width
 * @param {boolean} clock whether the time of day is shown
 */
export function geometryOf({ lanes: every, laneOf, spans, all }, inSight, width, clock) {
  const narrow = width < 460;
  const time = clock ? 90 : 62;
  const start = time + (narrow ? 4 : all ? 54 : 44);
  const tracks = Math.min(TRACKS, spans.reduce((most, { track }) => Math.max(most, track + 1), 1));
  const bars = tracks * TRACK_GAP + 6;
  const margin = narrow ? 40 : 54;
  /** @param {Lane[]} lanes @param {number} taken */
  const gapOf = (lanes, taken) => (width - start - bars - 2 * margin - taken) / Math.max(1, lanes.length - 1);

  const needed = new Set(inSight.flatMap((row) => (row.type === 'finding' ? [] : [row.from, row.to])));
  const lanes = !all && gapOf(every, 0) >= NARROWEST_GAP ? every : every.filter(({ name }) => needed.has(name));
  const paired = gapOf(lanes, 0) < NARROWEST_GAP;
  const counted = paired ? lanes.slice(0, 3) : lanes;
  const dialogText = gapOf(counted, DIALOG_TEXT_WIDTH) >= 140 ? DIALOG_TEXT_WIDTH : 0;
  const aside = gapOf(counted, DIALOG_TEXT_WIDTH + ASIDE_WIDTH) >= 170 ? ASIDE_WIDTH : 0;
  const [left, right] = [start + aside, width - bars - dialogText];
  const room = right - left;
  const gap = paired ? Math.min(WIDEST_GAP, Math.max(room * 0.4, room - 2 * NAME_WIDTH)) : Math.min(WIDEST_GAP, gapOf(lanes, dialogText + aside));
  const first = left + (paired ? (room - gap) * 0.4 : (room - Math.max(1, lanes.length - 1) * gap) / 2);
  /** @param {number} index */
  const laneX = (index) => Math.round(first + index * gap) + 0.5;
  const places = new Map(lanes.map(({ name }, index) => [name, laneX(index)]));
  /** Our phones stand on the left. @param {string} name */
  const rank = (name) => (laneOf.get(name) ?? 0) + (every[laneOf.get(name) ?? 0].ours ? 0 : every.length);

  return {
    width,
    gap,
    time,
    /** Zero where there is no room for the column, like `aside` and `dialogText`. */
    tag: narrow ? 0 : (time + start) / 2 + 2,
    aside: aside && start + 4,
    /** The bounds of a label. */
    left,
    right,
    dialog: right + 6,
    dialogText: dialogText && right + bars + 2,
    paired,
    /** None if `paired`. */
    lanes: paired ? [] : lanes,
    lines: paired ? [laneX(0), laneX(1)] : [...places.values()],
    /** Where a row begins and ends; null if it is out of sight and has no lanes. @param {{from: string, to: string}} row */
    ends({ from, to }) {
      if (paired) return rank(from) <= rank(to) ? [laneX(0), laneX(1)] : [laneX(1), laneX(0)];
      const [x1, x2] = [places.get(from), places.get(to)];
      return x1 && x2 ? [x1, x2] : null;
    },
  };
}
