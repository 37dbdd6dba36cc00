import { follow, pause, shown } from '../data/messages.js';
import { isOnLab, phones } from '../data/phones.js';
import { clip } from '../format.js';
import { state } from '../state.js';
import { Component, classes, html } from '../ui.js';
import { TRACK_GAP, geometryOf } from './geometry.js';
import { rowAt } from './layout.js';
import { ArrowRow, BandRow, CaptionRow, FindingRow } from './rows.js';

/** @typedef {import('./layout.js').Layout} Layout */
/** @typedef {import('./geometry.js').Geometry} Geometry */

const HEAD_HEIGHT = 48;
const OVERSCAN = 150;
const ROWS = { caption: CaptionRow, finding: FindingRow, band: BandRow };

/**
 * The scrolling picture. Only the rows in sight are in the document.
 * @extends {Component<{layout: Layout}>}
 */
export class Ladder extends Component {
  size = { width: 0, height: 0 };
  top = 0;
  /** Whether the view keeps to the newest row. All traffic starts there, and a flow at its beginning. */
  atEnd = shown.flows.length === 0;
  wasPaused = false;
  /** The row that was last brought into sight. */
  revealed = '';
  shrunk = false;
  /** The first row in sight, which keeps its place when rows above it come or go. @type {{key: string, y: number} | null} */
  anchor = null;
  observer = new ResizeObserver(() => {
    this.shrunk = this.box.clientHeight < this.size.height * 0.75;
    this.size = { width: this.box.clientWidth, height: this.box.clientHeight - HEAD_HEIGHT };
    this.forceUpdate();
  });

  get box() {
    return /** @type {HTMLElement} */ (this.base);
  }

  get end() {
    return Math.max(0, this.props.layout.height - this.size.height);
  }

  componentDidMount() {
    this.observer.observe(this.box);
  }

  componentWillUnmount() {
    this.observer.disconnect();
  }

  componentDidUpdate() {
    if (Math.abs(this.box.scrollTop - this.top) >= 1) this.box.scrollTop = this.top;
  }

  onScroll = () => {
    const top = this.box.scrollTop;
    if (Math.abs(top - this.top) < 1) return;
    this.moveTo(top);
    this.forceUpdate();
  };

  /** Leaving the end of all traffic pauses it, or what the user is reading would scroll away. @param {number} top */
  moveTo(top) {
    this.top = top;
    this.anchor = null;
    this.atEnd = top >= this.end - 4;
    if (shown.flows.length > 0) return;
    if (!this.atEnd) pause('scroll');
    else if (shown.paused === 'scroll') follow();
  }

  /** Decides where the view stands, before its rows are drawn. @param {import('./layout.js').Row | undefined} chosen */
  settle(chosen) {
    const { rows } = this.props.layout;
    if (this.wasPaused && !shown.paused) this.atEnd = true;
    if (this.atEnd && !shown.paused) this.top = this.end;
    else if (this.anchor) this.top += (rows.find(({ key }) => key === this.anchor?.key)?.y ?? this.anchor.y) - this.anchor.y;
    this.top = Math.max(0, Math.min(this.top, this.end));
    this.atEnd ||= this.end === 0;
    // In a narrow window the pane that opens for a row can cover it a moment later.
    if (chosen && (chosen.key !== this.revealed || this.shrunk)) {
      const top = Math.max(Math.min(this.top, chosen.y - 40), chosen.y + 70 - this.size.height);
      const hidden = chosen.y < this.top || chosen.y + chosen.height > this.top + this.size.height;
      if (hidden) this.moveTo(Math.max(0, Math.min(top, this.end)));
    }
    this.revealed = chosen?.key ?? '';
    this.shrunk = false;
    this.wasPaused = Boolean(shown.paused);
    this.anchor = rows.slice(rowAt(rows, this.top)).find(({ type }) => type === 'arrow') ?? null;
  }

  render() {
    const measured = this.size.width > 0;
    const picture = measured && this.picture();
    return html`<div id="ladder" class=${classes('ladder', shown.picking && 'picking')} tabindex="0" role="listbox"
      aria-label="Ladder" aria-multiselectable="true" aria-activedescendant=${this.revealed || undefined}
      onScroll=${this.onScroll}>${picture}</div>`;
  }

  picture() {
    const { layout } = this.props;
    const chosen = state.pane?.kind === 'messages' ? shown.chosen.map(({ seq }) => seq) : [];
    /** @param {import('./layout.js').ArrowRow} row */
    const rank = (row) => chosen.findIndex((seq) => row.arrow.copies.some((copy) => copy.seq === seq)) + 1;
    const focus = chosen.length > 0 ? layout.rows.findLast((row) => row.type === 'arrow' && rank(row) > 0) : undefined;
    const transaction = chosen.length === 1 && focus?.type === 'arrow' && focus.transaction;
    this.settle(focus);

    const geometry = geometryOf(layout, this.size.width);
    const height = Math.max(layout.height, this.size.height);
    const [top, bottom] = [Math.max(0, this.top - OVERSCAN), Math.min(height, this.top + this.size.height + OVERSCAN)];
    const rows = layout.rows.slice(rowAt(layout.rows, top), rowAt(layout.rows, bottom) + 1);
    return html`<${Head} layout=${layout} geometry=${geometry} />
      <svg class="rows" width=${geometry.width} height=${height} role="presentation">
        <path class="lifelines" d=${layout.lanes.map((_, index) => `M${geometry.laneX(index)} ${top}V${bottom}`).join('')} />
        <g>
          ${rows.map((row) =>
            row.type === 'arrow'
              ? html`<${ArrowRow} key=${row.key} row=${row} geometry=${geometry} chosen=${rank(row)} kin=${row.transaction === transaction} />`
              : html`<${ROWS[row.type]} key=${row.key} row=${row} geometry=${geometry} />`,
          )}
        </g>
        <g class="dialogs">
          ${layout.spans
            .filter(({ start, end }) => end >= top && start <= bottom)
            .map(({ state: name, track, start, end }) => {
              const x = geometry.dialog + track * TRACK_GAP;
              const stop = Math.min(end, layout.height - 12);
              return html`<path class=${name} d=${name === 'terminated' ? `M${x - 4} ${start}h8` : `M${x} ${start}V${stop}`} />`;
            })}
        </g>
      </svg>`;
  }
}

/** @param {{layout: Layout, geometry: Geometry}} props */
function Head({ layout, geometry }) {
  const room = Math.floor(geometry.gap / 6.6);
  const present = layout.lanes.flatMap(({ name }) => phones.byName.get(name) ?? []);
  /** @param {string} address */
  const role = (address) => {
    const client = present.find(({ server }) => server === address);
    return client ? `${isOnLab(client) ? 'lab server' : 'server'}, ` : '';
  };
  return html`<svg class="lanes" width=${geometry.width} height=${HEAD_HEIGHT} aria-hidden="true">
    <text class="column end" x=${geometry.time} y="36">s</text>
    ${geometry.dialogText > 0 && html`<text class="column middle" x=${geometry.tag} y="36">txn<title>Transaction</title></text>`}
    ${geometry.cseq > 0 && html`<text class="column" x=${geometry.cseq} y="36">CSeq</text>`}
    ${layout.lanes.map(
      ({ name, note, ours }, index) => html`<g class=${classes('lane', ours && 'ours')} transform="translate(${geometry.laneX(index)} 0)">
        <title>${name}</title>
        <text class="name" y="21">${clip(name, room)}</text>
        <text class="note" y="36">${clip(role(name) + note, room)}</text>
      </g>`,
    )}
    ${geometry.dialogText > 0 && html`<text class="column" x=${geometry.dialogText} y="36">dialog</text>`}
  </svg>`;
}
