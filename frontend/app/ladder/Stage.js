// The middle of the page: the ladder, and what stands above and below it.
import { Findings, Mark } from '../Findings.js';
import { Action } from '../controls.js';
import { pathOf } from '../data/api.js';
import { calls, pin } from '../data/calls.js';
import { curl } from '../data/commands.js';
import { flows, openFlows } from '../data/flows.js';
import { follow, loadEarlier, shown } from '../data/messages.js';
import { chosenPhone, isOnLab, phones } from '../data/phones.js';
import { linkTo } from '../data/route.js';
import { count } from '../format.js';
import { callState, callTitle, openCall } from '../side/Calls.js';
import { openPane, redraw, state } from '../state.js';
import { html } from '../ui.js';
import { Ladder } from './Ladder.js';
import { Toolbar } from './Toolbar.js';
import { currentLayout } from './current.js';

export function Stage() {
  const layout = currentLayout();
  const empty = layout.rows.length === 0;
  return html`<main class="stage">
    <${Toolbar} layout=${layout} />
    ${state.failure && html`<${FailureNotice} problem=${state.failure} />`}
    <${Notes} />
    <div class="picture">
      ${empty ? html`<${Empty} />` : html`<${Ladder} key=${shown.flows.join()} layout=${layout} />`}
      ${shown.paused && html`<button class="pill" onClick=${follow}>${pausedText()}</button>`}
    </div>
    <${Summary} />
  </main>`;
}

function pausedText() {
  const news = shown.missedMore ? 'Newer messages' : count(shown.missed, 'new message');
  return shown.missed > 0 || shown.missedMore ? `${news} ↓` : 'Paused';
}

/** @param {{problem: Problem}} props */
function FailureNotice({ problem: { detail, flow, findings = [] } }) {
  const dismiss = () => {
    state.failure = null;
    redraw();
  };
  const open = shown.flows.includes(flow ?? '');
  // Where there are messages, the other findings stand on the ladder.
  const causes = open ? [] : findings.filter(({ severity }) => severity !== 'info').slice(0, flow ? 1 : undefined);
  const said = !flow && causes.some((finding) => finding.detail === detail);
  return html`<div class="failure" role="alert">
    <div>
      ${!said && html`<p><b>${detail}</b> ${flow && !open && html`<a href=${linkTo([flow])} onClick=${dismiss}>Open flow</a>`}</p>`}
      <${Findings} findings=${causes} />
    </div>
    <button class="quiet close" aria-label="Dismiss" onClick=${dismiss}>×</button>
  </div>`;
}

/** Says what the ladder leaves out. */
function Notes() {
  const open = openFlows();
  const legs = [...new Set(open.flatMap((flow) => flow.related))].filter((id) => !shown.flows.includes(id));
  const trimmed = open.reduce((sum, flow) => sum + flow.trimmed, 0);
  const notes = [
    flows.missing && shown.messages.length > 0 && flows.missing,
    legs.length > 0 && html`This call seems to go on under another Call-ID. <a href=${linkTo([...shown.flows, ...legs])}>Show both legs</a>`,
    trimmed > 0 && `Retention took ${count(trimmed, 'message')} from the middle of this flow.`,
    state.link === 'flooded' && open.length === 0 && !shown.paused && 'Traffic is too fast to draw it all, so this is a look at the newest each second.',
    shown.earlier && html`<button class="text" onClick=${loadEarlier}>Show earlier messages</button>`,
  ].filter(Boolean);
  return notes.length > 0 && html`<p class="notes">${notes.map((note) => html`<span>${note}</span>`)}</p>`;
}

/** The open flows' findings in full, and their calls. */
function Summary() {
  const findings = openFlows().flatMap((flow) => flow.findings);
  const own = [...calls.byId.values()].filter((call) => shown.flows.includes(call.flow ?? ''));
  if (findings.length + own.length === 0) return null;
  return html`<section class="summary" aria-label="Findings and calls">
    <${Findings} findings=${findings} linked />
    ${own.length > 0 &&
    html`<div class="buttons">
      ${own.map(
        (call) => html`<button key=${call.id} onClick=${() => openCall(call)}>
          ${callTitle(call)} <span class="muted">· ${callState(call)}${call.recording ? ' · recording' : ''}</span>
        </button>`,
      )}
    </div>`}
  </section>`;
}

function Empty() {
  if (shown.flows.length > 0) {
    return flows.missing && html`<div class="empty"><p><${Mark} severity="info" /> ${flows.missing}</p></div>`;
  }
  if (!shown.loaded || !phones.loaded) return null;
  const phone = chosenPhone();
  if (!phone) {
    return html`<div class="empty">
      <h2>No phones yet</h2>
      <p class="muted">A phone is a SIP account: an address, a password and a server.</p>
      <button class="primary" onClick=${() => openPane({ kind: 'add-phone' })}>Add the first one</button>
    </div>`;
  }
  const onLab = isOnLab(phone);
  const register = { path: pathOf('phones', phone.name, 'register') };
  const invite = { path: pathOf('phones', phone.name, 'invite'), body: { to: onLab ? 'echo' : 'NUMBER' } };
  return html`<div class="empty">
    <svg class="sketch" width="168" height="92" aria-hidden="true">
      <path d="M14.5 0v92M153.5 0v92" /><path class="go" d="M15 20h136m-6-4 7 4-7 4M153 46H17m6-4-7 4 7 4M15 72h136m-6-4 7 4-7 4" />
    </svg>
    <h2>Nothing on the wire yet</h2>
    <p class="muted">Each SIP message is drawn here as it is sent or received.</p>
    ${onLab
      ? html`<${Action} kind="primary" command=${invite} done=${pin}>Place a first call<//>`
      : html`<${Action} kind="primary" command=${register}>Send a first message<//>`}
    <p class="muted">Or from a terminal:</p>
    <pre>${[register, invite, { path: pathOf('calls', 'latest', 'bye') }].map(curl).join('\n')}</pre>
  </div>`;
}
