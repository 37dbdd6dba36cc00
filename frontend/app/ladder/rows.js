// How each kind of row is drawn. Coordinates are the row's own, with y = 0 at its top.
import { Mark } from '../Findings.js';
import { flows } from '../data/flows.js';
import { choose, shown } from '../data/messages.js';
import { linkTo } from '../data/route.js';
import { clip, clock, title, user } from '../format.js';
import { openCall } from '../side/Calls.js';
import { classes, html } from '../ui.js';
import { toggleFolding } from './current.js';

/** @typedef {import('./geometry.js').Geometry} Geometry */
/** @typedef {import('./layout.js').Place} Place */

const LINE_Y = 21;
/** The widths of a character in an arrow's label and in a band's. */
const LABEL_CHAR = 7.3;
const BAND_CHAR = 6.1;

/** @param {number} offset seconds */
const offsetText = (offset) => (offset < 1000 ? offset.toFixed(3) : offset.toFixed(offset < 100_000 ? 1 : 0));

/** @param {Message} message */
const isTrouble = ({ kind, status }) => kind === 'malformed' || ((status ?? 0) >= 400 && ![401, 407, 487].includes(status ?? 0));

/** @param {Message} message */
const hasSdp = ({ body }) => body != null && /^v=0\r?$/m.test(body);

/** @param {{row: import('./layout.js').ArrowRow & Place, geometry: Geometry, chosen: number, kin: boolean}} props */
export function ArrowRow({ row, geometry, chosen, kin }) {
  const { message, repeats, from, to } = row.arrow;
  const [x1, x2] = [geometry.x(from), geometry.x(to)];
  const loop = x1 === x2;
  const sign = loop ? -1 : Math.sign(x2 - x1);
  const shared = [from, to].filter((name) => geometry.shares(name));
  const notes = [hasSdp(message) && 'SDP', message.retransmission && 'repeat', ...shared.map((name) => clip(name, 21))];
  const note = notes.filter(Boolean).join(' ');
  const times = repeats.length > 0 ? `×${repeats.length + 1}` : '';
  const room = Math.floor(Math.max(Math.abs(x2 - x1), geometry.gap) / LABEL_CHAR) - note.length - times.length - 2;
  /** @param {MouseEvent} event */
  const pick = (event) => choose(message, event.shiftKey || event.ctrlKey || event.metaKey);
  return html`<g id=${row.key} class=${classes('arrow', message.kind, `t${row.colour}`, kin && 'kin', isTrouble(message) && 'trouble')}
    transform="translate(0 ${row.y})" role="option" aria-selected=${chosen > 0} onClick=${pick}
    aria-label="${clip(title(message), 80)} from ${from} to ${to}${times && `, ${repeats.length + 1} times`}">
    <rect class="hit" width=${geometry.width} height=${row.height} />
    <text class="time" x=${geometry.time} y=${LINE_Y + 1}>${offsetText(row.offset)}</text>
    <rect class="chip" x=${geometry.tag - 16} y=${LINE_Y - 11} width="32" height="16" rx="4" />
    <text class="tag" x=${geometry.tag} y=${LINE_Y + 1}>${row.tag}</text>
    ${geometry.cseq > 0 && message.cseq != null &&
    html`<text class="cseq" x=${geometry.cseq} y=${LINE_Y + 1}>${clip(`${message.cseq} ${message.method}`, 14)}</text>`}
    <path class="line" d=${loop ? `M${x1} ${LINE_Y - 10}h24v10H${x1 + 7}` : `M${x1} ${LINE_Y}H${x2 - sign * 7}`} />
    <path class="head" d="M${x2} ${LINE_Y}l${-sign * 8} -3.5v7z" />
    <text class=${classes('label', loop && 'beside')} x=${loop ? x1 + 30 : (x1 + x2) / 2} y=${LINE_Y - 5}>
      <tspan>${clip(title(message), Math.max(room, 8))}</tspan>
      ${note && html`<tspan class="note" dx="6">${note}</tspan>`}
      ${times && html`<tspan class="times" dx="6" onClick=${toggleFolding}>${times}<title>Unfold the retransmissions</title></tspan>`}
    </text>
    ${row.dialog && geometry.dialogText > 0 && html`<text class="dialog" x=${geometry.dialogText} y=${LINE_Y + 4}>${row.dialog}</text>`}
  </g>`;
}

/** @param {{row: import('./layout.js').CaptionRow & Place, geometry: Geometry}} props */
export function CaptionRow({ row: { message, letter, y, height }, geometry }) {
  const flow = flows.known.get(message.flow ?? '');
  const [from, to] = [user(flow?.from ?? message.from?.uri), user(flow?.to ?? message.to?.uri)];
  const what = message.callId ? `${flow?.method ?? message.method ?? ''} ${from === to ? from : `${from} → ${to}`}` : 'No Call-ID';
  const related = flow?.related.filter((id) => !shown.flows.includes(id)) ?? [];
  return html`<foreignObject y=${y} width=${geometry.width} height=${height}>
    <div class="caption">
      <a href=${linkTo([message.flow ?? ''])} title="Open this flow alone"><b>${letter}</b>${clip(what, 70)}</a>
      ${flow && related.length > 0 && html`<a class="legs" href=${linkTo([flow.id, ...flow.related])}>both legs</a>`}
      <time>${clock(message.time)}</time>
    </div>
  </foreignObject>`;
}

/** @param {{row: import('./layout.js').FindingRow & Place, geometry: Geometry}} props */
export function FindingRow({ row: { finding, message, y, height }, geometry }) {
  const x = geometry.tag - 16;
  return html`<foreignObject x=${x} y=${y} width=${geometry.dialog - x - 12} height=${height}>
    <div class="finding ${finding.severity}" title=${finding.advice} onClick=${() => choose(message)}>
      <${Mark} severity=${finding.severity} /><code>${finding.code}</code><span>${finding.detail}</span>
    </div>
  </foreignObject>`;
}

/** @param {{row: import('./layout.js').BandRow & Place, geometry: Geometry}} props */
export function BandRow({ row: { band, y }, geometry }) {
  const x1 = geometry.x(band.from);
  const x2 = geometry.x(band.to) === x1 ? x1 + geometry.gap : geometry.x(band.to);
  const neck = x2 - Math.sign(x2 - x1) * 9;
  const parts = [...band.parts];
  while (parts.length > 1 && parts.join(' · ').length * BAND_CHAR > Math.abs(x2 - x1) - 16) parts.pop();
  const label = `Audio from ${band.from} to ${band.to}: ${band.parts.join(', ')}`;
  return html`<g class="band ${band.health}" transform="translate(0 ${y})" role="img" aria-label=${label} onClick=${() => openCall(band.call)}>
    <title>${label}</title>
    <path d="M${x1} 4H${neck}L${x2} 13L${neck} 22H${x1}z" />
    <text x=${(x1 + x2) / 2} y="17">${parts.join(' · ')}</text>
  </g>`;
}
