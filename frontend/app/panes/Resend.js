// One of our requests as a form, to change and send again.
import { Field, Form, Tick, bodyOf, headersOf } from '../controls.js';
import { pathOf } from '../data/api.js';
import { liveCalls } from '../data/calls.js';
import { phones } from '../data/phones.js';
import { html } from '../ui.js';
import { fullName } from './headers.js';

/** What belongs to the one transaction, dialog or connection, and is written afresh. */
const AFRESH = new Set(['via', 'call-id', 'cseq', 'content-length', 'content-type', 'authorization', 'proxy-authorization', 'contact']);
const HOLDS = new Map([['hold', true], ['resume', false]]);
const OF_THE_DIALOG = new Set(['from', 'to', 'route']);

/** The route that sends such a request; null if there is none. @param {Message} message */
export function resendPath({ kind, direction, phone, method, flow, to }) {
  if (kind !== 'request' || direction !== 'out' || !phone || !phones.byName.has(phone)) return null;
  if (['ACK', 'CANCEL', 'PRACK'].includes(method ?? '')) return null;
  if (!to?.tag) return pathOf('phones', phone, method === 'INVITE' ? 'invite' : method === 'REGISTER' ? 'register' : 'requests');
  const call = liveCalls().find((each) => each.flow === flow && each.phone === phone);
  const action = { INVITE: 'reinvite', UPDATE: 'update', BYE: 'bye' }[method ?? ''] ?? 'requests';
  return call ? pathOf('calls', call.id, action) : null;
}

/** @param {Message} message */
function headerLines({ headers, to }) {
  return headers
    .map(({ name, value }) => ({ name, value, key: fullName(name).toLowerCase() }))
    .filter(({ key }) => !AFRESH.has(key) && !(to?.tag && OF_THE_DIALOG.has(key)))
    .map(({ name, value, key }) => `${name}: ${key === 'from' ? value.replace(/;tag=[^;]*$/, '') : value}`)
    .join('\n');
}

/** @param {{message: Message}} props */
export function ResendPane({ message }) {
  const path = resendPath(message);
  if (!path) return html`<p>Its call has ended, or its phone was deleted.</p>`;
  const action = path.split('/').at(-1);
  const [any, invite] = [action === 'requests', action === 'invite'];
  const outside = !message.to?.tag;
  const type = message.headers.find(({ name }) => fullName(name).toLowerCase() === 'content-type')?.value;
  const lines = headerLines(message);
  const toLine = lines.split('\n').find((line) => /^(to|t):/i.test(line));

  /** @param {import('../controls.js').Values} values @returns {Command} */
  const command = (values) => {
    const { text, on } = values;
    const headers = headersOf(values) ?? {};
    // To follows a new Request-URI, unless it was changed too.
    if (text('to') && text('to') !== message.requestUri && toLine && text('headers')?.split('\n').includes(toLine)) delete headers[toLine.split(':')[0]];
    const body = bodyOf(values);
    // The old offer names a port that is closed by now.
    const sdp = body === (message.body ?? undefined) && body ? undefined : (body ?? '');
    const own = any ? { method: text('method'), contentType: body && text('contentType'), body } : invite ? { sdp } : /reinvite|update/.test(action ?? '') && { hold: HOLDS.get(message.summary.split(' ')[1]) };
    return { path, body: { to: text('to'), headers, ...own, stateless: on('stateless') || undefined } };
  };
  return html`<${Form} submit="Send" command=${command}>
    ${any && html`<${Field} label="Method" name="method" required value=${message.method} />`}
    ${outside && action !== 'register' && html`<${Field} label="Request-URI" name="to" required value=${message.requestUri} />`}
    <${Field} label="Headers" name="headers" rows="9" wrap="off" value=${lines}
      hint="Via, Call-ID, CSeq, Contact and credentials are written afresh, and so is any header of Rung’s own that you remove." />
    ${any && html`<${Field} label="Content type" name="contentType" value=${type} placeholder="text/plain" />`}
    ${(any || invite) &&
    html`<${Field} label=${invite ? 'SDP' : 'Body'} name="body" rows="7" wrap="off" value=${message.body}
      hint=${invite && 'Left as it is, Rung makes a new offer. Changed, it goes as typed, with that port.'} />`}
    ${(any || action === 'register') && html`<${Tick} label="Stateless: send it once, with no transaction" name="stateless" value=${message.stateless} />`}
  <//>`;
}
