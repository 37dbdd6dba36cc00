import { LiveAudio } from '../audio/Live.js';
import { Action } from '../controls.js';
import { pathOf } from '../data/api.js';
import { attendedCalls, callsWithControls, farParty, isRinging, pin } from '../data/calls.js';
import { elapsed, visible, words } from '../format.js';
import { openPane } from '../state.js';
import { classes, html } from '../ui.js';

export function Calls() {
  const cards = callsWithControls();
  const live = attendedCalls().length;
  // It stays when it is empty, as the place for the keyboard once the last call has gone.
  return html`<section class="calls" aria-label="Calls" tabindex="-1">
    ${cards.map(
      (call) => html`<article key=${call.id} class=${classes('call', isRinging(call) && 'ringing')} aria-label=${callTitle(call)} tabindex="-1">
        <p><b>${callTitle(call)}</b><span class="state ${call.state}">${callState(call)}</span></p>
        <div class="buttons">
          <${CallButtons} call=${call} />
          ${call.state === 'established' && html`<button onClick=${() => openCall(call, 'transfer')}>Transfer</button>`}
          <button class="quiet more" onClick=${() => openCall(call)}>${call.state === 'established' ? 'Keypad…' : 'More'}</button>
        </div>
        <${LiveAudio} call=${call} />
      </article>`,
    )}
    ${live > cards.length && html`<p class="muted">Other calls are up: choose their phone or flow.</p>`}
  </section>`;
}

/** @param {Call} call @param {'call' | 'transfer'} kind */
export function openCall(call, kind = 'call') {
  openPane({ kind, id: call.id });
  pin(call);
}

/** Our phone stands first. @param {Call} call */
export const callTitle = (call) =>
  visible(`${call.phone} ${call.direction === 'outgoing' ? '→' : '←'} ${farParty(call)}`);

/** @param {Call} call */
export function callState(call) {
  if (call.state === 'ended') {
    if (call.endReason === 'refused' && call.sipStatus) return visible(`${call.sipStatus} ${call.sipReason ?? ''}`);
    return !call.endReason || call.endReason === 'bye' ? 'ended' : `ended: ${words(call.endReason)}`;
  }
  if (call.state !== 'established') return call.earlyMedia ? 'early media' : call.state;
  const state = call.localHold ? 'on hold' : call.remoteHold ? 'held by peer' : 'established';
  return call.answered ? `${state} ${elapsed(call.answered)}` : state;
}

/** The few commands that a call in this state most needs. @param {{call: Call}} props */
function CallButtons({ call }) {
  /** @param {string} action */
  const command = (action) => ({ path: pathOf('calls', call.id, action) });
  if (isRinging(call)) {
    return html`<${Action} key="answer" kind="go" command=${command('answer')} done=${pin}>Answer<//>
      <${Action} key="reject" command=${command('reject')}>Reject<//>`;
  }
  const established = call.state === 'established';
  return html`<${Action} key="bye" kind="stop" command=${command('bye')}
      title=${established ? undefined : 'Hangs up with CANCEL, as nobody has answered'}>Bye<//>
    ${established && html`<${Action} key="hold" command=${command(call.localHold ? 'resume' : 'hold')}>${call.localHold ? 'Resume' : 'Hold'}<//>`}`;
}
