import { headsets } from '../audio/headset.js';
import { clip } from '../format.js';
import { redraw, redrawSoon, state } from '../state.js';
import { pathOf, problemOf, read, request } from './api.js';
import { flows } from './flows.js';
import { shown } from './messages.js';
import { isMonitors } from './monitors.js';
import { partyNames } from './parties.js';
import { chosenPhone, isPassing, phones } from './phones.js';
import { OWN, sourceOf } from './sources.js';
import { showInTitle } from './title.js';

const MOST_KEPT = 400;
const MOST_CARDS = 4;
const STATES = ['calling', 'ringing', 'established', 'ended'];

export const calls = {
  /** Recent calls, for their controls and their audio. @type {Map<string, Call>} */
  byId: new Map(),
};

/** Calls that the user placed or opened here, which other traffic must not crowd out. @type {Set<string>} */
const pinned = new Set();

/** @param {Call} call */
export function pin(call) {
  pinned.add(call.id);
  receiveCall(call);
}

/** @param {Call} call */
const inView = (call) =>
  shown.flows.includes(call.flow ?? '') || ((state.pane?.kind === 'call' || state.pane?.kind === 'transfer') && state.pane.id === call.id);

/** @param {Call} call */
export function receiveCall(call) {
  const known = calls.byId.get(call.id);
  // A reply can be older than an event that overtook it.
  if (known?.started === call.started && STATES.indexOf(known.state) > STATES.indexOf(call.state)) return;
  if (call.load && !inView(call)) return;
  calls.byId.set(call.id, call);
  if (call.state === 'ended') pinned.delete(call.id);
  if (calls.byId.size > MOST_KEPT) forgetOldest();
  if (call.direction === 'incoming' && (isRinging(call) || known?.state === 'ringing')) showRinging();
  redrawSoon();
}

function showRinging() {
  const call = liveCalls().find(awaitsAnswer);
  showInTitle('ringing', call ? `☎ ${clip(farParty(call), 40)} is calling ${call.phone}` : '');
}

/** Ended calls go first. */
function forgetOldest() {
  const spare = [...calls.byId.values()].filter((call) => !pinned.has(call.id) && !inView(call));
  spare.sort((a, b) => Number(b.state === 'ended') - Number(a.state === 'ended'));
  spare.slice(0, MOST_KEPT / 2).forEach((call) => calls.byId.delete(call.id));
}

/** The other end of a call, by its name if that is one of our phones. @param {Call} call */
export function farParty({ from, to, direction, flow, phone }) {
  const own = flows.known.get(flow ?? '')?.phones ?? [phone, ...liveCalls().filter((call) => call.flow === flow).map((call) => call.phone)];
  return partyNames([from, to], own)[direction === 'outgoing' ? 1 : 0];
}

export const liveCalls = () => [...calls.byId.values()].filter((call) => call.state !== 'ended' && !call.load);

/** Without the monitors', which would move the page about all day. */
export const attendedCalls = () => liveCalls().filter((call) => pinned.has(call.id) || inView(call) || awaitsAnswer(call) || !isMonitors(call));

/**
 * The live calls that get controls, oldest first. When there are many: those being heard, the user's own, the chosen
 * phone's, and those that wait for someone to answer.
 */
export function callsWithControls() {
  const phone = chosenPhone()?.name;
  /** @param {Call} call */
  const weight = (call) =>
    Number(Boolean(headsets.get(call.id)?.socket)) * 8 +
    Number(pinned.has(call.id) || inView(call)) * 4 +
    Number(awaitsAnswer(call)) * 2 +
    Number(call.phone === phone);
  const live = attendedCalls();
  return live
    .filter((call) => live.length <= MOST_CARDS || weight(call) > 0)
    .reverse()
    .sort((a, b) => weight(b) - weight(a))
    .slice(0, MOST_CARDS)
    .sort((a, b) => a.started.localeCompare(b.started));
}

/** @param {Call} call */
export const isRinging = (call) => call.direction === 'incoming' && call.state === 'ringing';

/** @param {Call} call */
const awaitsAnswer = (call) => isRinging(call) && !isPassing(call.phone) && (phones.byName.get(call.phone)?.answer ?? 'manual') === 'manual';

/** Takes the calls in a reply that is asked for now, but for those of which newer word comes while it is on its way. */
function receiverFromNow() {
  const before = new Map(calls.byId);
  return (/** @type {Call} */ call) => {
    if (calls.byId.get(call.id) === before.get(call.id)) receiveCall(call);
  };
}

/** @param {Record<string, string | number | undefined>} filter @returns {Promise<Call[]>} */
async function load(filter) {
  const receive = receiverFromNow();
  /** @type {Listing<Call> | null} */
  const page = await read('/api/calls', { limit: 30, ...filter });
  page?.items.toReversed().forEach(receive);
  return page?.items ?? [];
}

/** @param {string} id */
async function reload(id) {
  const receive = receiverFromNow();
  try {
    receive(await request(pathOf('calls', id)));
  } catch (error) {
    if (problemOf(error).status === 404) calls.byId.delete(id);
  }
}

/** Reads the live calls, of one phone or of all. @param {string} [phone] */
export async function loadLiveCalls(phone) {
  const found = [];
  for (const live of STATES.slice(0, -1)) found.push(...(await load({ state: live, phone })));
  return found;
}

/** Reads the calls afresh, since their events are not replayed. */
export async function loadCalls() {
  const before = liveCalls();
  const found = [...(await load({})), ...(await loadLiveCalls()), ...(await loadOpenCalls())];
  const current = new Set(found.map((call) => call.id));
  for (const call of before.filter(({ id }) => !current.has(id))) {
    if (pinned.has(call.id) || inView(call)) await reload(call.id);
    else if (calls.byId.get(call.id) === call) calls.byId.delete(call.id);
  }
  showRinging();
  redraw();
}

export async function loadOpenCalls() {
  const found = [];
  for (const flow of shown.flows.filter((id) => sourceOf(id) === OWN)) found.push(...(await load({ flow })));
  return found;
}

/** Audio figures change without an event. */
export async function refreshAudio() {
  const viewed = [...calls.byId.values()].filter((call) => call.state !== 'ended' && inView(call));
  for (const call of new Set([...callsWithControls(), ...viewed])) await reload(call.id);
}
