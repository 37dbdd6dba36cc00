import { bands } from '../data/bands.js';
import { flows } from '../data/flows.js';
import { shown } from '../data/messages.js';
import { layOut } from './layout.js';
import { view } from './view.js';

/** @type {{inputs: string, layout: import('./layout.js').Layout} | null} */
let last = null;

/** The layout of what is shown, worked out again only when that has changed. */
export function currentLayout() {
  const inputs = [shown.version, shown.missedFrom, bands.version, flows.version, view.fold, view.sdp].join();
  if (last?.inputs !== inputs) {
    const all = shown.flows.length === 0;
    const layout = layOut({
      messages: shown.messages,
      bands: [...bands.byFlow.values()]
        .flatMap(({ items }) => items)
        .filter(({ from, to }) => !shown.phone || from === shown.phone || to === shown.phone),
      until: shown.missedFrom,
      findingsOf: (flow) => flows.known.get(flow)?.findings ?? [],
      ...view,
      all,
      before: all && shown.earlier ? (last?.layout.lanes ?? []) : [],
    });
    last = { inputs, layout };
  }
  return last.layout;
}
