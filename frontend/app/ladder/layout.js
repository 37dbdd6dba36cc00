// Gives every row of the ladder its place. Pure, so that drawing needs to look only at the rows in sight.
import { arrowsOf, transactionOf } from './arrows.js';
import { bandsOf } from './audio.js';
import { Dialogs } from './dialogs.js';

/** @typedef {import('./arrows.js').Arrow} Arrow */
/** @typedef {import('./arrows.js').Lane} Lane */
/** @typedef {import('./dialogs.js').DialogState} DialogState */
/** @typedef {{type: 'arrow', arrow: Arrow, offset: number, transaction: string, tag: string, colour: number, dialog?: DialogState}} ArrowRow */
/** @typedef {{type: 'caption', message: Message, letter: string}} CaptionRow */
/** @typedef {{type: 'finding', finding: Finding, message: Message}} FindingRow */
/** @typedef {{type: 'band', band: import('./audio.js').Band}} BandRow */
/** @typedef {{key: string, y: number, height: number}} Place */
/** @typedef {(ArrowRow | CaptionRow | FindingRow | BandRow) & Place} Row */
/** A stretch of one dialog state; `end` is infinite while it lasts. @typedef {{state: DialogState, track: number, start: number, end: number}} Span */
/** @typedef {ReturnType<typeof layOut>} Layout */

const HEIGHTS = { arrow: 30, caption: 34, finding: 28, band: 24 };
const COLOURS = 6;
const MOST_LANES = 12;
export const TRACKS = 4;

/** A, B … Z, AA, AB … @param {number} index @returns {string} */
const letters = (index) => (index < 26 ? '' : letters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));

/**
 * Thousands of phones cannot each have a lane: those beyond the first few share one, as do the peers.
 * @param {Lane[]} found in order of first appearance
 * @param {Lane[]} before the lanes last drawn, which keep their order while old messages scroll away
 */
function arrange(found, before) {
  const rank = new Map(before.map(({ name }, index) => [name, index]));
  const sorted = found.toSorted((a, b) => (rank.get(a.name) ?? rank.size) - (rank.get(b.name) ?? rank.size));
  const lanes = sorted.length > MOST_LANES ? sorted.slice(0, MOST_LANES / 3) : sorted;
  const laneOf = new Map(lanes.map(({ name }, index) => [name, index]));
  const rest = sorted.slice(lanes.length);
  for (const ours of [true, false]) {
    const sharing = rest.filter((lane) => lane.ours === ours);
    sharing.forEach(({ name }) => laneOf.set(name, lanes.length));
    if (sharing.length === 1) lanes.push(sharing[0]);
    else if (sharing.length > 1) lanes.push({ name: ours ? 'other phones' : 'other peers', ours, note: String(sharing.length) });
  }
  return { lanes, laneOf };
}

/** What the rows of one flow share. */
class Thread {
  dialogs = new Dialogs();
  /** @type {Map<string, {number: number, colour: number}>} */
  transactions = new Map();
  /** @type {Span | undefined} */
  span;

  /** @param {string} letter @param {number} start */
  constructor(letter, start) {
    this.letter = letter;
    this.start = start;
  }
}

/** Ends the thread's stretch at `y` and begins the next, on a track of its own if one is free. @param {Thread} thread @param {DialogState} state @param {number} y @param {Span[]} spans @param {(Thread | null)[]} tracks */
function turn(thread, state, y, spans, tracks) {
  if (thread.span) thread.span.end = y;
  const held = tracks.indexOf(thread);
  const track = held >= 0 ? held : tracks.indexOf(null);
  const over = state === 'terminated';
  thread.span = { state, track, start: y, end: over ? y : Infinity };
  if (track < 0) return;
  tracks[track] = over ? null : thread;
  spans.push(thread.span);
}

/**
 * @param {object} input
 * @param {Message[]} input.messages
 * @param {Call[]} input.calls
 * @param {(flow: string) => Finding[]} input.findingsOf
 * @param {boolean} input.fold
 * @param {boolean} input.all whether this is all traffic, where each flow has a clock of its own
 * @param {Lane[]} input.before
 */
export function layOut({ messages, calls, findingsOf, fold, all, before }) {
  const { arrows, lanes: found } = arrowsOf(messages, fold);
  const bands = bandsOf(arrows, calls);
  const lettered = all || arrows.some(({ message }) => message.flow !== arrows[0].message.flow);
  /** @type {Row[]} */
  const rows = [];
  /** @type {Span[]} */
  const spans = [];
  /** @type {(Thread | null)[]} */
  const tracks = Array(TRACKS).fill(null);
  /** @type {Map<string | null, Thread>} */
  const threads = new Map();
  let y = lettered ? 0 : 10;
  let colours = 0;
  /** @param {string} key @param {ArrowRow | CaptionRow | FindingRow | BandRow} row */
  const add = (key, row) => {
    rows.push(Object.assign(row, { key, y, height: HEIGHTS[row.type] }));
    y += HEIGHTS[row.type];
  };

  for (const arrow of arrows) {
    const { message } = arrow;
    let thread = threads.get(message.flow);
    if (!thread) {
      thread = new Thread(lettered ? letters(threads.size) : '', all ? arrow.at : arrows[0].at);
      threads.set(message.flow, thread);
      if (lettered) add(`c${message.seq}`, { type: 'caption', message, letter: thread.letter });
    }
    const transaction = transactionOf(message);
    const own = thread.transactions.get(transaction) ?? { number: thread.transactions.size + 1, colour: colours++ % COLOURS };
    thread.transactions.set(transaction, own);
    const state = thread.dialogs.after(message);
    const dialog = state === thread.span?.state ? undefined : state;
    if (dialog) turn(thread, dialog, y + HEIGHTS.arrow - 9, spans, tracks);
    const tag = `${thread.letter}${own.number}`;
    add(`m${message.seq}`, { type: 'arrow', arrow, offset: arrow.at - thread.start, transaction, tag, colour: own.colour, dialog });
    findingsOf(message.flow ?? '').forEach((finding, index) => {
      if (arrow.copies.some(({ seq }) => seq === finding.seq)) add(`f${message.seq}.${index}`, { type: 'finding', finding, message });
    });
    bands.get(arrow)?.forEach((band, index) => add(`b${message.seq}.${index}`, { type: 'band', band }));
  }
  return { arrows, rows, spans, height: y + 24, ...arrange(found, before) };
}

/** The index of the first row that reaches below `y`. @param {Row[]} rows @param {number} y */
export function rowAt(rows, y) {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rows[middle].y + rows[middle].height > y) high = middle;
    else low = middle + 1;
  }
  return low;
}
