import { Action } from '../controls.js';
import { pathOf } from '../data/api.js';
import { loadLiveCalls, pin } from '../data/calls.js';
import { nameOfHost } from '../data/hosts.js';
import { choosePhone, chosenPhone, isOnLab, matchingPhones, phones } from '../data/phones.js';
import { linkTo } from '../data/route.js';
import { clock, number } from '../format.js';
import { openPane, redraw, state } from '../state.js';
import { html, typed } from '../ui.js';

const MOST_UNFILTERED = 5;
const MOST_LISTED = 50;

export function Phones() {
  const chosen = chosenPhone();
  const listed = matchingPhones(MOST_LISTED);
  const many = phones.byName.size > MOST_UNFILTERED;
  /** @param {Event} event */
  const filter = (event) => {
    phones.filter = typed(event);
    redraw();
  };
  return html`<section class="phones" aria-label="Phones">
    <header>
      <h2>Phones ${many && html`<span class="muted">${number(phones.byName.size)}</span>`}</h2>
      <button class="quiet" onClick=${() => openPane({ kind: 'add-phone' })}>Add phone</button>
    </header>
    ${(many || phones.filter) &&
    html`<input type="search" aria-label="Find a phone" placeholder="Find a phone" value=${phones.filter} onInput=${filter} />`}
    <ul class="list">
      ${listed.map((phone) => html`<${PhoneRow} key=${phone.name} phone=${phone} chosen=${phone === chosen} />`)}
      ${listed.length === MOST_LISTED && html`<li class="none">Type a name to find the others.</li>`}
      ${listed.length === 0 && phones.loaded && html`<li class="none">${chosen ? 'No phone matches.' : 'No phones yet.'}</li>`}
    </ul>
    ${chosen && html`<${Controls} phone=${chosen} />`}
  </section>`;
}

/** @param {{phone: Phone, chosen: boolean}} props */
function PhoneRow({ phone, chosen }) {
  const pick = () => {
    choosePhone(phone.name);
    loadLiveCalls(phone.name);
  };
  const { state: status } = phone.registration;
  return html`<li>
    <button class="phone ${status}" aria-pressed=${chosen} title=${phone.address} onClick=${pick}>
      <i class="dot" /><b>${phone.name}</b> <span class="state">${status}</span>
    </button>
  </li>`;
}

/** @param {{phone: Phone}} props */
function Controls({ phone }) {
  const { name, registration } = phone;
  /** @param {string} action */
  const path = (action) => pathOf('phones', name, action);
  /** @param {'phone' | 'request' | 'options' | 'check'} kind @param {string} label */
  const opener = (kind, label) => html`<button class="quiet" onClick=${() => openPane({ kind, id: name })}>${label}</button>`;
  const onLab = isOnLab(phone);
  const invite = { path: path('invite'), body: { to: phones.dial.trim() || (onLab ? 'echo' : '') } };
  /** @param {Event} event */
  const dial = (event) => {
    phones.dial = typed(event);
    redraw();
  };
  return html`<div class="controls">
    <p class="address">
      <span title=${phone.address}>${phone.address}</span><span>${phone.autoTransport ? '' : phone.transport.toUpperCase()}</span>
    </p>
    ${phone.server && html`<p class="address server"><span title=${phone.server}>through ${nameOfHost(phone.server) ?? phone.server}</span></p>`}
    <div class="buttons spread">
      <${Action} command=${{ path: path('register') }} title="In a transaction, which retransmits">Register<//>
      <${Action} command=${{ path: path('register'), body: { stateless: true } }} title="Sent once, with no transaction">Register (stateless)<//>
      <${Action} command=${{ path: path('unregister') }}>Unregister<//>
    </div>
    ${registration.state === 'failed' && html`<${Setback} registration=${registration} />`}
    <div class="dial">
      <input id="dial" aria-label="Address to call" placeholder=${onLab ? 'echo, bob, 486 or sip:…' : 'Number or sip:…'}
        spellcheck=${false} autocapitalize="off" autocomplete="off" value=${phones.dial} onInput=${dial}
        onKeyDown=${pressInviteOnEnter} />
      <${Action} id="invite" kind="primary" command=${invite} done=${pin}>Invite<//>
    </div>
    <div class="buttons links">
      ${opener('options', 'Advanced')}${opener('request', 'Request')}${opener('check', 'Line check')}${opener('phone', 'Settings')}
    </div>
  </div>`;
}

/** The reason stands on the ladder, unless nothing was sent. @param {{registration: Phone['registration']}} props */
function Setback({ registration: { flow, detail, fault, retryAt } }) {
  const reason = flow || state.failure ? '' : (detail ?? fault?.detail);
  return html`<p class="setback">
    ${reason && html`<span class="error">${reason} </span>`}
    ${flow && html`<a href=${linkTo([flow])}>Why did it fail?</a> `}
    ${retryAt && html`<span class="muted">Next try at ${clock(retryAt)}.</span>`}
  </p>`;
}

/** @param {KeyboardEvent} event */
function pressInviteOnEnter(event) {
  // After the next frame, by when the button has the address as it was last typed.
  if (event.key === 'Enter' && !event.repeat) requestAnimationFrame(() => document.getElementById('invite')?.click());
}
