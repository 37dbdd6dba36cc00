// How the user wants the ladder to look.
import { shown } from '../data/messages.js';
import { redraw, saved } from '../state.js';

/** @typedef {'clock' | 'start' | 'delta'} TimeMode */

/** @type {[TimeMode, string][]} */
export const TIME_MODES = [['clock', 'Clock time'], ['start', 'Since the start'], ['delta', 'Since the last arrow']];

export const view = { fold: true, sdp: saved.get('sdp') === 'true' };

/** All traffic has no start to speak of, so it has a choice of its own. @type {Record<string, TimeMode>} */
const times = { all: 'clock', flow: 'start' };
for (const each of Object.keys(times)) times[each] = TIME_MODES.find(([mode]) => mode === saved.get(`time.${each}`))?.[0] ?? times[each];

const scope = () => (shown.flows.length > 0 ? 'flow' : 'all');

export const timeMode = () => times[scope()];

/** @param {TimeMode} mode */
export function setTimeMode(mode) {
  times[scope()] = mode;
  saved.set(`time.${scope()}`, mode);
  redraw();
}

export function toggleFolding() {
  view.fold = !view.fold;
  redraw();
}

export function toggleSdp() {
  view.sdp = !view.sdp;
  saved.set('sdp', String(view.sdp));
  redraw();
}
