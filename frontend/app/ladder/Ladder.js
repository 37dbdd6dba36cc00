import { watchBands } from '../data/bands.js';
import { liveCalls } from '../data/calls.js';
import { follow, pause, shown } from '../data/messages.js';
import { state } from '../state.js';
import { Component, classes, html } from '../ui.js';
import { HEAD_HEIGHT, Head } from './Head.js';
import { TRACK_GAP, geometryOf } from './geometry.js';
import { rowAt } from './layout.js';
import { ArrowRow, BandRow, FindingRow } from './rows.js';
import { timeMode } from './view.js';

/** @typedef {import('./layout.js').Layout} Layout */

const OVERSCAN = 150;
const ROWS = { finding: FindingRow, band: BandRow };

/**
 * The scrolling picture. Only the rows in sight are in the document.
 * @extends {Component<{layout: Layout}>}
 */
export class Ladder extends Component {
  size = { width: 0, height: 0 };
  top = 0;
  /** Whether the view keeps to the newest row. All traffic and a live call start there, and other flows at their beginning. */
  atEnd = shown.flows.length === 0 || liveCalls().some(({ flow }) => shown.flows.includes(flow ?? ''));
  jumps = shown.jumps;
  /** The flows whose calls are in sight. @type {string[]} */
  calls = [];
  wasPaused = false;
  /** The row that was last brought into sight. */
  revealed = '';
  /** That row, while it is in the document. @type {string | undefined} */
  active;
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

  /** The lowest place of the view. It begins at a whole row, so that no label is cut while it follows. */
  get end() {
    const { rows, height } = this.props.layout;
    const least = height - this.size.height;
    const cut = rows[rowAt(rows, least)];
    return least <= 0 || !cut ? Math.max(0, least) : cut.y >= least ? cut.y : cut.y + cut.height;
  }

  componentDidMount() {
    this.observer.observe(this.box);
  }

  componentWillUnmount() {
    this.observer.disconnect();
  }

  componentDidUpdate() {
    if (Math.abs(this.box.scrollTop - this.top) >= 1) this.box.scrollTop = this.top;
    watchBands(this.calls);
  }

  onScroll = () => {
    const top = this.box.scrollTop;
    // A box that grows, or content that shrinks, pulls the view back with no wish of the user's.
    const pulled = top < this.top && top >= this.box.scrollHeight - this.box.clientHeight - 1;
    if (Math.abs(top - this.top) < 1 || pulled) return;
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
    if ((this.wasPaused && !shown.paused) || this.jumps !== shown.jumps) this.atEnd = true;
    this.jumps = shown.jumps;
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
    return html`<div id="ladder" class=${classes('ladder', shown.picking && 'picking')} tabindex="0" role="group"
      aria-label="Ladder" aria-activedescendant=${this.active}
      onScroll=${this.onScroll}>${picture}</div>`;
  }

  picture() {
    const { layout } = this.props;
    const chosen = state.pane?.kind === 'messages' ? shown.chosen.map(({ seq }) => seq) : [];
    /** @param {import('./layout.js').ArrowRow} row */
    const isChosen = (row) => row.arrow.copies.some(({ seq }) => chosen.includes(seq));
    const focus = chosen.length > 0 ? layout.rows.findLast((row) => row.type === 'arrow' && isChosen(row)) : undefined;
    const transaction = chosen.length === 1 && focus?.type === 'arrow' && focus.transaction;
    this.settle(focus);

    const inSight = layout.rows.slice(rowAt(layout.rows, this.top), rowAt(layout.rows, this.top + this.size.height) + 1);
    const geometry = geometryOf(layout, inSight, this.size.width, timeMode() === 'clock');
    this.calls = inSight.flatMap((row) => (row.type === 'arrow' && row.arrow.message.method === 'INVITE' && row.arrow.message.flow) || []);
    this.active = focus && inSight.includes(focus) ? focus.key : undefined;
    const height = this.end + this.size.height;
    const [top, bottom] = [Math.max(0, this.top - OVERSCAN), Math.min(height, this.top + this.size.height + OVERSCAN)];
    const rows = layout.rows.slice(rowAt(layout.rows, top), rowAt(layout.rows, bottom) + 1);
    return html`<${Head} layout=${layout} geometry=${geometry} />
      <svg class="rows" width=${geometry.width} height=${height} role="presentation">
        <path class="lifelines" d=${geometry.lines.map((x) => `M${x} ${top}V${bottom}`).join('')} />
        <g>
          ${rows.map((row) =>
            row.type === 'arrow'
              ? html`<${ArrowRow} key=${row.key} row=${row} geometry=${geometry} all=${layout.all} chosen=${isChosen(row)} kin=${row.transaction === transaction} />`
              : html`<${ROWS[row.type]} key=${row.key} row=${row} geometry=${geometry} />`,
          )}
        </g>
        <g class="dialogs">
          ${layout.spans
            .filter(({ start, end }) => end >= top && start <= bottom)
            .map(({ state: name, track, start, end }) => {
              const x = geometry.dialog + track * TRACK_GAP;
              const stop = Math.min(end, layout.height - 4);
              return html`<path class=${name} d=${name === 'terminated' ? `M${x - 4} ${start}h8` : `M${x} ${start}V${stop}`} />`;
            })}
        </g>
      </svg>`;
  }
}
