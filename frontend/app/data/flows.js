import { redraw, throttled } from '../state.js';
import { pathOf, problemOf, query, read, request } from './api.js';
import { shown } from './messages.js';
import { joinLegs } from './watch.js';

const PAGE = 30;
const MOST_KNOWN = 500;
const REST_PER_SEARCH = 20;

export const flows = {
  search: { text: '', outcome: '', after: '' },
  /** @type {Listing<Flow> | null} */
  page: null,
  /** Every flow read lately, for its findings. @type {Map<string, Flow>} */
  known: new Map(),
  /** Why an open flow cannot be shown. */
  missing: '',
  /** Rises with each change to the known flows. */
  version: 0,
};

/** @param {Flow} flow */
function remember(flow) {
  flows.known.delete(flow.id);
  flows.known.set(flow.id, flow);
  for (const id of flows.known.keys()) {
    if (flows.known.size <= MOST_KNOWN) break;
    flows.known.delete(id);
  }
  flows.version++;
}

export const openFlows = () => shown.flows.flatMap((id) => flows.known.get(id) ?? []);

/** A search may read the whole store, so it is repeated only once in a while. */
let searchRestsUntil = 0;

async function loadList() {
  const search = flows.search;
  const began = performance.now();
  /** @type {Listing<Flow> | null} */
  const page = await read('/api/flows', { ...search, limit: PAGE });
  searchRestsUntil = search.text ? began + REST_PER_SEARCH * (performance.now() - began) : 0;
  if (!page || search !== flows.search) return;
  flows.page = page;
  page.items.forEach(remember);
  redraw();
}

/** The ladder shows findings whatever the list is searching for. */
async function loadNewest() {
  /** @type {Listing<Flow> | null} */
  const page = await read('/api/flows', { limit: PAGE });
  page?.items.forEach(remember);
}

/** @param {string} id */
export async function loadFlow(id) {
  const flow = await read(pathOf('flows', id));
  if (flow) remember(flow);
}

export async function loadOpenFlows() {
  const ids = shown.flows;
  let missing = '';
  for (const id of ids) {
    try {
      remember(await request(pathOf('flows', id)));
    } catch (error) {
      if (problemOf(error).status === 404) missing = problemOf(error).detail;
    }
  }
  if (ids === shown.flows) flows.missing = missing;
  joinLegs();
  redraw();
}

export const refreshFlows = throttled(async () => {
  if (document.hidden) return;
  const searching = query(flows.search) !== '';
  await Promise.all([performance.now() >= searchRestsUntil && loadList(), shown.flows.length > 0 ? loadOpenFlows() : searching && loadNewest()]);
  redraw();
}, 600);

const searchSoon = throttled(loadList, 200);

/** @param {Partial<typeof flows.search>} change */
export function searchFlows(change) {
  flows.search = { ...flows.search, after: '', ...change };
  searchSoon();
  redraw();
}
