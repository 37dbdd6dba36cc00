// A message as text, or taken apart.
import { startLine, visible } from '../format.js';
import { breakable, html, memo } from '../ui.js';
import { fullName, purposeOf } from './headers.js';

/** Which of the parsed URIs belong to which header. @type {Map<string, string>} */
const URI_KEYS = new Map([['from', 'from'], ['to', 'to'], ['contact', 'contact'], ['route', 'route'], ['record-route', 'recordRoute']]);

const REQUEST_URI = 'Where the request goes next. A proxy may change it, while To stays as it is.';

export const Raw = memo(rawText);
export const Parts = memo(takenApart);

/** @param {{message: Fields}} props */
function rawText({ message }) {
  let inBody = false;
  const lines = visible(message.raw).split(/(?<=\n)/).map((line, index) => {
    inBody ||= index > 0 && line.trim() === '';
    const name = index > 0 && !inBody && /^[^:\s]+\s*:/.exec(line)?.[0];
    const [, method, uri, rest] = (index === 0 && message.requestUri && /^(\S+ +)(\S+)(.*)$/s.exec(line)) || [];
    if (uri) return html`<b>${method}<u title="Request-URI. ${REQUEST_URI}">${uri}</u>${rest}</b>`;
    if (index === 0) return html`<b>${line}</b>`;
    return html`<span>${name && html`<i title=${purposeOf(name.slice(0, -1).trim())}>${name}</i>`}${name ? breakable(line.slice(name.length)) : line}</span>`;
  });
  return html`<pre class="raw">${lines}</pre>`;
}

/** @param {{pairs: [string, unknown][]}} props */
const Pieces = ({ pairs }) =>
  html`<p class="pieces">
    ${pairs.filter(([, value]) => value != null).map(([name, value]) => html`<span><i>${visible(name)}</i> ${visible(String(value))}</span>`)}
  </p>`;

/** @param {{parts: AddressParts | AddressParts[] | null | undefined, tag?: string | null}} props */
function Addresses({ parts, tag }) {
  return [parts ?? []].flat().map(({ display, transport, user, host, port, parameters }) => {
    const named = Object.entries({ name: display, over: transport, user, host, port, tag });
    const own = Object.entries(parameters ?? {}).filter(([name]) => !tag || name !== 'tag');
    return html`<${Pieces} pairs=${[...named, ...own.map(([name, value]) => [name, value ?? ''])]} />`;
  });
}

/** @param {{message: Fields, parsed?: Parsed | null}} props */
function takenApart({ message, parsed }) {
  /** @type {Map<string, Header[]>} */
  const groups = new Map();
  for (const header of message.headers) {
    const key = fullName(header.name).toLowerCase();
    groups.set(key, [...(groups.get(key) ?? []), header]);
  }
  return html`<dl class="parts">
    ${parsed?.strictRefusal && html`<dt>A strict parser</dt><dd><p class="error">${visible(parsed.strictRefusal.detail)}</p></dd>`}
    <dt>${message.kind === 'response' ? 'Status line' : 'Request line'}</dt>
    <dd><code>${visible(startLine(message))}</code></dd>
    ${message.requestUri &&
    html`<dt>Request-URI <small>${REQUEST_URI}</small></dt>
      <dd><code>${breakable(visible(message.requestUri))}</code><${Addresses} parts=${parsed?.uris.requestUri} /></dd>`}
    ${[...groups].map(
      ([key, headers]) => html`<dt>${visible(fullName(headers[0].name))} <small>${purposeOf(key)}</small></dt>
        <dd>
          ${headers.map(({ value }) => html`<code>${breakable(visible(value))}</code>`)}
          <${Addresses} parts=${key === 'via' ? parsed?.vias : parsed?.uris[URI_KEYS.get(key) ?? '']}
            tag=${key === 'from' || key === 'to' ? message[key]?.tag : null} />
        </dd>`,
    )}
    ${message.body &&
    html`<dt>Body ${parsed?.sdp && html`<small>SDP: where the sender wants its media, and in which codecs.</small>`}</dt>
      <dd>
        ${parsed?.sdp?.streams.map((stream) => html`<${Pieces} pairs=${streamPieces(stream)} />`)}
        ${parsed?.sdpProblem && html`<p class="error">${parsed.sdpProblem}</p>`}
        <pre>${visible(message.body)}</pre>
      </dd>`}
  </dl>`;
}

/** @param {SdpStream} stream @returns {[string, unknown][]} */
function streamPieces({ media, address, port, protocol, direction, formats }) {
  return [
    [media, port === 0 ? 'declined' : `${address} port ${port}`],
    ['over', protocol],
    ['direction', direction],
    ...formats.map(({ id, encoding, clockRate }) => /** @type {[string, string]} */ ([id, [encoding, clockRate].filter(Boolean).join('/')])),
  ];
}
