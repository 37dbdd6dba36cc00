// How each kind of row is drawn. Coordinates are the row's own, with y = 0 at its top.
import { Mark } from '../Findings.js';
import { calls } from '../data/calls.js';
import { flows } from '../data/flows.js';
import { laneName } from '../data/hosts.js';
import { choose, shown } from '../data/messages.js';
import { flowParties } from '../data/parties.js';
import { linkTo } from '../data/route.js';
import { clip, timeOfDay, title, visible } from '../format.js';
import { openCall } from '../side/Calls.js';
import { openPane } from '../state.js';
import { classes, html } from '../ui.js';
import { fit, widthOf } from './text.js';
import { timeMode, toggleFolding } from './view.js';

/** @typedef {import('./geometry.js').Geometry} Geometry */
/** @typedef {import('./layout.js').Place} Place */
/** @typedef {import('./layout.js').Timed} Timed */

const LINE_Y = 21;

/** @param {number} offset seconds */
const offsetText = (offset) => Math.max(0, offset).toFixed(offset < 1000 ? 3 : offset < 100_000 ? 1 : 0);

/** @param {Timed} row */
function timeText({ time, sinceStart, sinceArrow }) {
  const mode = timeMode();
  return mode === 'clock' ? timeOfDay(time) : mode === 'start' ? offsetText(sinceStart) : `+${offsetText(sinceArrow)}`;
}

/** @param {Message} message */
const isTrouble = ({ kind, status }) => kind === 'malformed' || ((status ?? 0) >= 400 && ![401, 407, 487].includes(status ?? 0));

/** The middle of a text that stands over a line, and may reach beyond it but not out of sight. @param {number} wanted @param {number} width @param {Geometry} geometry */
const middleOf = (wanted, width, { left, right }) => Math.max(left + width / 2, Math.min(wanted, right - width / 2));

/** The names of a row's ends, where lanes do not give them. @param {{row: Timed, x1: number, geometry: Geometry, y: number}} props */
function EndNames({ row: { from, to }, x1, geometry: { paired, lines, left, right }, y }) {
  if (!paired) return null;
  const [near, far] = (x1 === lines[0] ? [from, to] : [to, from]).map(laneName);
  /** Two addresses often differ in nothing but their end. @param {string} name @param {number} room */
  const short = (name, room) => (/:\d+$/.test(name) ? [...fit([...name].reverse().join(''), room, 'small')].reverse().join('') : fit(name, room, 'small'));
  return html`<text class="end near" x=${lines[0] - 5} y=${y}>${short(near, lines[0] - left - 5)}</text>
    <text class="end" x=${lines[1] + 5} y=${y}>${short(far, right - lines[1] - 3)}</text>`;
}

/** @param {{row: import('./layout.js').ArrowRow & Place, geometry: Geometry, all: boolean, chosen: boolean, kin: boolean}} props */
export function ArrowRow({ row, geometry, all, chosen, kin }) {
  const { message, repeats } = row.arrow;
  const [x1, x2] = geometry.ends(row) ?? [];
  if (!x1) return null;
  const loop = x1 === x2;
  const sign = loop ? -1 : Math.sign(x2 - x1);
  const { summary } = message;
  const times = repeats.length > 0 ? ` ×${repeats.length + 1}` : '';
  const text = [summary, message.stateless && '(stateless)', message.retransmission && '(repeat)'].filter(Boolean).join(' ');
  const firstWord = summary.split(' ', 1)[0].length;
  const label = fit(text, geometry.right - geometry.left - widthOf(times, 'label'), 'label', firstWord);
  const strong = message.kind === 'response' && summary.startsWith(title(message)) ? title(message).length : firstWord;
  const width = widthOf(label + times, 'label');
  const middle = loop ? x1 + 30 + width / 2 : (x1 + x2) / 2;
  const address = row.address && fit(row.address, geometry.right - geometry.left, 'small');
  /** @param {MouseEvent} event */
  const pick = (event) => choose(message, event.shiftKey || event.ctrlKey || event.metaKey);
  return html`<g id=${row.key} class=${classes('arrow', message.kind, `t${row.colour}`, kin && 'kin', isTrouble(message) && 'trouble')}
    transform="translate(0 ${row.y})" role="img" aria-current=${chosen} onClick=${pick}
    aria-label="${visible(text)} from ${laneName(row.from)} to ${laneName(row.to)}${times && `, ${repeats.length + 1} times`}">
    <rect class="hit" width=${geometry.width} height=${row.height}>${label !== text && html`<title>${visible(text)}</title>`}</rect>
    <text class="time" x=${geometry.time} y=${LINE_Y + 1}>${timeText(row)}</text>
    ${geometry.tag > 0 && html`<${Tag} row=${row} x=${geometry.tag} />`}
    ${geometry.aside > 0 && html`<${Aside} message=${message} geometry=${geometry} all=${all} />`}
    <path class="line" d=${loop ? `M${x1} ${LINE_Y - 10}h24v10H${x1 + 7}` : `M${x1} ${LINE_Y}H${x2 - sign * 7}`} />
    <path class="head" d="M${x2} ${LINE_Y}l${-sign * 8} -3.5v7z" />
    <text class="label" x=${middleOf(middle, width, geometry)} y=${LINE_Y - 6}>
      <tspan>${label.slice(0, strong)}<tspan class="note">${label.slice(strong)}</tspan></tspan>
      ${times && html`<tspan class="times" onClick=${toggleFolding}>${times}<title>Unfold the retransmissions</title></tspan>`}
    </text>
    ${address && html`<text class="address" x=${middleOf(middle, widthOf(address, 'small'), geometry)} y=${LINE_Y + 17}>${address}</text>`}
    <${EndNames} row=${row} x1=${x1} geometry=${geometry} y=${LINE_Y + 6} />
    ${row.dialog && geometry.dialogText > 0 && html`<text class="dialog" x=${geometry.dialogText} y=${LINE_Y + 4}>${row.dialog}</text>`}
  </g>`;
}

/** @param {{row: import('./layout.js').ArrowRow, x: number}} props */
function Tag({ row: { tag }, x }) {
  if (!tag) return html`<text class="tag none" x=${x} y=${LINE_Y + 1}>none<title>Stateless: it has no transaction</title></text>`;
  const width = Math.max(30, 7 * tag.length + 4);
  return html`<rect class="chip" x=${x - width / 2} y=${LINE_Y - 11} width=${width} height="16" rx="4" />
    <text class="tag" x=${x} y=${LINE_Y + 1}>${tag}</text>`;
}

/** The message's CSeq, or in all traffic its flow. @param {{message: Message, geometry: Geometry, all: boolean}} props */
function Aside({ message, geometry: { aside, left }, all }) {
  if (!all) return message.cseq != null && html`<text class="cseq" x=${aside} y=${LINE_Y + 1}>${clip(`${message.cseq} ${message.method}`, 16)}</text>`;
  const flow = flows.known.get(message.flow ?? '') ?? { from: message.from?.uri ?? null, to: message.to?.uri ?? null, phones: [message.phone ?? ''] };
  /** @param {MouseEvent} event */
  const open = (event) => {
    event.stopPropagation();
    location.hash = linkTo([message.flow ?? '']);
  };
  return html`<text class="parties" x=${aside} y=${LINE_Y + 1} onClick=${open}>
    ${fit(flowParties(flow), left - aside - 4, 'small')}<title>Open this flow alone</title>
  </text>`;
}

/** @param {{row: import('./layout.js').FindingRow & Place, geometry: Geometry}} props */
export function FindingRow({ row: { finding, message, y, height }, geometry }) {
  const x = geometry.tag > 0 ? geometry.tag - 15 : 8;
  return html`<foreignObject x=${x} y=${y} width=${geometry.right - x} height=${height}>
    <div class="finding ${finding.severity}" title="Click for the advice" onClick=${() => choose(message)}>
      <${Mark} severity=${finding.severity} /><code>${finding.code}</code><span>${finding.detail}</span>
    </div>
  </foreignObject>`;
}

/** @param {{row: import('./layout.js').BandRow & Place, geometry: Geometry}} props */
export function BandRow({ row, geometry }) {
  const { band } = row;
  const [x1, end] = geometry.ends(row) ?? [];
  if (!x1) return null;
  const x2 = end === x1 ? Math.min(x1 + geometry.gap, geometry.right) : end;
  const neck = x2 - Math.sign(x2 - x1) * 9;
  // A sound band gives up its figures before it outgrows its shape, and keeps what was recognised.
  const brief = band.health === 'good' && widthOf(band.summary, 'small') > Math.abs(x2 - x1) - 18;
  const room = geometry.paired ? geometry.gap - 10 : geometry.right - geometry.left;
  const text = fit(brief ? band.summary.replace(/, [^,]*\d[^,]*/g, '') : band.summary, room, 'small');
  const label = `Audio from ${laneName(band.from)} to ${laneName(band.to)}: ${band.summary}`;
  const call = calls.byId.get(band.call ?? '');
  const open = () => {
    if (call) return openCall(call);
    if (!shown.flows.includes(band.flow)) location.hash = linkTo([band.flow]);
    if (!band.call) openPane({ kind: 'streams' });
  };
  return html`<g class="band ${band.health} ${band.state}" transform="translate(0 ${row.y})" role="img" aria-label=${label} onClick=${open}>
    <title>${label}. RTP from ${band.src ?? '?'} to ${band.dst ?? '?'}</title>
    <text class="time" x=${geometry.time} y="17">${timeText(row)}</text>
    <path d="M${x1} 4H${neck}L${x2} 13L${neck} 22H${x1}z" />
    <text class="label" x=${middleOf((x1 + x2) / 2, widthOf(text, 'small'), geometry)} y="17">${text}</text>
    <${EndNames} row=${row} x1=${x1} geometry=${geometry} y="17" />
  </g>`;
}
