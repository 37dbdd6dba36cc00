import { Action } from '../controls.js';
import { pathOf } from '../data/api.js';
import { liveCalls, pin } from '../data/calls.js';
import { callState, callTitle } from '../side/Calls.js';
import { Component, html, typed } from '../ui.js';

const MOST_OTHERS = 20;

/** @extends {Component<{call: Call}, {to: string}>} */
export class TransferPane extends Component {
  state = { to: '' };

  render() {
    const { call } = this.props;
    if (call.state !== 'established') return html`<p role="status">This call is ${call.state === 'ended' ? callState(call) : 'not answered yet'}.</p>`;
    const body = { to: this.state.to.trim() };
    const path = pathOf('calls', call.id, 'transfer');
    const others = liveCalls().filter((other) => other.phone === call.phone && other.id !== call.id).slice(-MOST_OTHERS);
    return html`<div class="field">
        <label><span>Transfer to</span>
          <input name="to" spellcheck=${false} autocapitalize="off" autocomplete="off" placeholder="Number or sip:…" value=${this.state.to}
            onInput=${(/** @type {Event} */ event) => this.setState({ to: typed(event) })} />
        </label>
      </div>
      <div class="buttons">
        <${Action} kind="primary" command=${{ path, body }}>Transfer now<//>
        <${Action} command=${{ path: pathOf('phones', call.phone, 'invite'), body, beside: call.flow ?? undefined }} done=${pin}>Call them first<//>
      </div>
      <p class="muted">“Transfer now” is a blind transfer. For an attended one, call them first and then connect the two calls.</p>
      ${others.map(
        (other) => html`<div key=${other.id} class="buttons">
          <b>${callTitle(other)}</b><span class="muted">${callState(other)}</span>
          ${other.state === 'established' && html`<${Action} kind="more" command=${{ path, body: { call: other.id } }}>Connect<//>`}
        </div>`,
      )}`;
  }
}
