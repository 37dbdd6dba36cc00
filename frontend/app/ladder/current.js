import { calls } from '../data/calls.js';
import { flows } from '../data/flows.js';
import { shown } from '../data/messages.js';
import { redraw } from '../state.js';
import { layOut } from './layout.js';

export const folding = { on: true };

export function toggleFolding() {
  folding.on = !folding.on;
  redraw();
}

/** @type {{inputs: string, layout: import('./layout.js').Layout} | null} */
let last = null;

/** The layout of what is shown, worked out again only when that has changed. */
export function currentLayout() {
  const inputs = [shown.version, calls.version, flows.version, folding.on].join();
  if (last?.inputs !== inputs) {
    const all = shown.flows.length === 0;
    const layout = layOut({
      messages: shown.messages,
      calls: [...calls.byId.values()],
      findingsOf: (flow) => flows.known.get(flow)?.findings ?? [],
      fold: folding.on,
      all,
      before: all && shown.earlier ? (last?.layout.lanes ?? []) : [],
    });
    last = { inputs, layout };
  }
  return last.layout;
}
