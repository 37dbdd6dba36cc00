import { pathOf } from '../data/api.js';
import { Component, html } from '../ui.js';
import { Waveform } from './Waveform.js';

const LANES = { both: ['Received', 'Sent'], received: ['Received'], sent: ['Sent'] };

/** A call's recording, which grows while the call is up. @extends {Component<{call: Call}, {direction: keyof LANES, oneWay: boolean}>} */
export class Recording extends Component {
  state = { direction: /** @type {keyof LANES} */ ('both'), oneWay: false };

  render() {
    const { call } = this.props;
    const { direction, oneWay } = this.state;
    const live = call.state !== 'ended';
    const packets = (call.audio?.packetsReceived ?? 0) + (call.audio?.packetsSent ?? 0);
    const path = `${pathOf('calls', call.id, 'recording.wav')}?direction=${direction}`;
    // An earlier release kept only what was received.
    const missing = !live && direction === 'both' ? () => this.setState({ direction: 'received', oneWay: true }) : undefined;
    /** @param {keyof LANES} each @param {string} label */
    const option = (each, label) => html`<button aria-pressed=${each === direction} onClick=${() => this.setState({ direction: each })}>${label}</button>`;
    return html`<section class="recording">
      <header>
        <h3>Recording</h3>
        ${!oneWay && html`<div class="switch" role="group" aria-label="Direction">${option('both', 'Both')}${option('received', 'Received')}${option('sent', 'Sent')}</div>`}
      </header>
      ${live && packets === 0
        ? html`<p class="muted">It begins with the first audio.</p>`
        : html`<${Waveform} key=${path} path=${path} label="Recording" lanes=${LANES[direction]} version="${call.state} ${packets}"
            file="${call.id}-${direction}.wav" missing=${missing} />`}
    </section>`;
  }
}
