// The address bar: #flow=A,B opens flows, &seq=N chooses a message in them, #phone=P narrows all traffic, and #token=T signs in.
import { openPane, state } from '../state.js';
import { pathOf, read } from './api.js';
import { forgetBands } from './bands.js';
import { loadOpenCalls } from './calls.js';
import { report } from './commands.js';
import { flows, loadOpenFlows } from './flows.js';
import { compare, showMessagesOf, shown } from './messages.js';
import { signIn } from './session.js';

export const MOST_OPEN_FLOWS = 20;
export const ALL_TRAFFIC = '#all';

/** @param {string} name */
export const linkToPhone = (name) => `#phone=${encodeURIComponent(name)}`;

/** @param {string[]} ids none for all traffic @param {number} [seq] */
export const linkTo = (ids, seq) =>
  ids.length === 0 ? ALL_TRAFFIC : `#flow=${ids.map(encodeURIComponent).join()}${seq ? `&seq=${seq}` : ''}`;

/** Signs in with the link's token, and takes it out of the address bar and the history. */
export async function takeToken() {
  const [found, token] = /[#&]token=([^&]*)/.exec(location.hash) ?? [];
  if (!found) return;
  history.replaceState(null, '', location.hash.replace(found, '').replace(/^&/, '#') || location.pathname);
  // Not URLSearchParams, which would turn the plus signs of a Base64 token into spaces.
  await signIn(token.replace(/(%[0-9a-f]{2})+/gi, decodeURIComponent)).catch(report);
}

export async function followRoute() {
  const parameters = new URLSearchParams(location.hash.slice(1));
  const ids = [...new Set((parameters.get('flow') ?? '').split(',').filter(Boolean))].slice(0, MOST_OPEN_FLOWS);
  if (ids.includes('latest')) {
    const latest = await read(pathOf('flows', 'latest'));
    if (latest) return location.replace(linkTo(ids.map((id) => (id === 'latest' ? latest.id : id))));
  }
  const phone = ids.length === 0 ? (parameters.get('phone') ?? '') : '';
  if (ids.join() !== shown.flows.join() || phone !== shown.phone) {
    forgetBands();
    flows.missing = '';
    const elsewhere = ids.length > 0 && shown.chosen.some((message) => !ids.includes(message.flow ?? ''));
    if (elsewhere && state.pane?.kind === 'messages') openPane(null);
    await Promise.all([showMessagesOf(ids, phone), loadOpenFlows(), loadOpenCalls()]);
  }
  const seq = Number(parameters.get('seq'));
  if (seq > 0) {
    /** @type {Listing<Message> | null} */
    const page = await read('/api/messages', { after: seq - 1, limit: 1 });
    if (page?.items[0]?.seq === seq) compare(page.items);
  }
}
