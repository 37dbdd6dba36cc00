import { Action, Choice, Field, Form, numeric } from '../controls.js';
import { pathOf } from '../data/api.js';
import { chooseLoad, isActive, loadFailures, loads, newestLoads, receiveLoad } from '../data/loads.js';
import { shown } from '../data/messages.js';
import { chosenPhone, isOnLab, phones } from '../data/phones.js';
import { linkTo } from '../data/route.js';
import { clock, count, number, user, visible, words } from '../format.js';
import { callState } from '../side/Calls.js';
import { saved } from '../state.js';
import { classes, html } from '../ui.js';
import { Plot } from './Plot.js';
import { AUDIO_CHOICES } from './Request.js';

export function LoadPane() {
  const load = loads.byId.get(loads.chosen);
  return load ? html`<${Run} load=${load} />` : html`<${Start} />`;
}

/** @param {Load} load */
const loadTitle = (load) => `${load.phone} → ${visible(user(load.to))}`;

const FIELDS = ['phone', 'to', 'rate', 'count', 'hold', 'audio'];

/** @param {import('../controls.js').Values} values */
const remember = ({ text }) => FIELDS.forEach((name) => saved.set(`load.${name}`, text(name) ?? ''));

/** @param {string} name @param {string} [usual] */
const last = (name, usual) => saved.get(`load.${name}`) || usual;

function Start() {
  /** @param {import('../controls.js').Values} values */
  const start = ({ text }) => ({
    path: '/api/loads?async=true',
    body: { phone: text('phone'), to: text('to'), rate: numeric(text('rate')), count: numeric(text('count')), hold: text('hold'), audio: text('audio') },
    direct: true,
  });
  /** @param {Load} load */
  const started = (load) => {
    receiveLoad(load);
    chooseLoad(load.id);
  };
  const phone = chosenPhone();
  const earlier = newestLoads();
  return html`<${Form} submit="Start" command=${start} done=${started} changed=${remember}>
      <${Field} half label="Phone" name="phone" required value=${last('phone', phone?.name)} />
      <${Field} half label="To" name="to" required value=${last('to', phones.dial || (phone && isOnLab(phone) ? 'echo' : ''))} />
      <${Field} half label="Calls a second" name="rate" required value=${last('rate', '10')} inputmode="decimal" />
      <${Field} half label="Calls in all" name="count" required value=${last('count', '100')} inputmode="numeric" />
      <${Field} half label="Length of each" name="hold" value=${last('hold', '1s')} />
      <${Choice} label="Audio to send" name="audio" value=${last('audio')} options=${AUDIO_CHOICES} />
    <//>
    ${earlier.length > 0 &&
    html`<section>
      <h3>Runs</h3>
      <ul class="list">
        ${earlier.map(
          (load) => html`<li key=${load.id}>
            <button onClick=${() => chooseLoad(load.id)}>
              <span class="what"><b>${loadTitle(load)}</b> ${count(load.attempted, 'call')}</span>
              <span class=${classes('outcome', load.failed > 0 && 'failed')}>${load.failed > 0 ? `${number(load.failed)} failed` : load.state}</span>
              <time>${clock(load.started)}</time>
            </button>
          </li>`,
        )}
      </ul>
    </section>`}`;
}

/** @param {{load: Load}} props */
function Run({ load }) {
  const { series, setupMs } = load;
  /** @param {string} label @param {number} value @param {boolean} [bad] */
  const figure = (label, value, bad) => html`<div class=${classes(bad && 'error')}><dd>${number(value)}</dd><dt>${label}</dt></div>`;
  const setup = setupMs.max > 0 ? Object.entries(setupMs).map(([name, ms]) => `${name} ${number(ms)}`) : [];
  const statuses = Object.entries(load.byStatus).map(([status, calls]) => `${words(status)} × ${number(calls)}`);
  return html`<div class="buttons">
      <b>${loadTitle(load)}</b><span class="outcome" role="status">${load.state}</span>
      <span class="more" />
      ${load.state === 'running' &&
      html`<${Action} kind="stop" command=${{ method: 'DELETE', path: pathOf('loads', load.id), direct: true }}>Stop<//>`}
      <button class="quiet" onClick=${() => chooseLoad('')}>All runs</button>
    </div>
    <progress max=${load.count} value=${load.succeeded + load.failed} aria-label="Calls finished" />
    <dl class="totals">
      ${figure(`of ${number(load.count)} placed`, load.attempted)}${figure('succeeded', load.succeeded)}
      ${figure('failed', load.failed, load.failed > 0)}
      ${isActive(load) ? figure('up now', load.active) : load.cancelled > 0 && figure('cancelled', load.cancelled)}
    </dl>
    <${Plot} title="Calls a second" series=${series} lines=${[['attempted', '']]} />
    <${Plot} title="Failures a second" series=${series} lines=${[['failed', '']]} />
    <${Plot} title="Set-up time, ms" series=${series} lines=${[['setupP50', 'p50'], ['setupP95', 'p95']]} />
    <dl class="figures">
      <dt>Rate</dt><dd>${number(load.achievedRate)} a second, of ${number(load.rate)} asked for</dd>
      ${setup.length > 0 && html`<dt>Set-up, ms</dt><dd>${setup.join(' · ')}</dd>`}
      ${statuses.length > 0 && html`<dt>Outcomes</dt><dd>${statuses.join(' · ')}</dd>`}
    </dl>
    ${load.failed > 0 && html`<${Failures} first=${load.firstFailure} />`}`;
}

/** @param {{first: string | null}} props */
function Failures({ first }) {
  const { calls, next } = loads.failures;
  return html`<section aria-label="Failed calls">
    <h3>Failed calls</h3>
    ${first && html`<p class="muted">The first: ${visible(first)}</p>`}
    <ul class="list">
      ${calls.map(
        (call) => html`<li key=${call.id} class=${classes(shown.flows.includes(call.flow ?? '') && 'open')}>
          <a href=${call.flow ? linkTo([call.flow]) : undefined}>
            <span class="what" title=${call.fault?.detail}>${call.fault?.detail ?? callState(call)}</span><time>${clock(call.started)}</time>
          </a>
        </li>`,
      )}
      <li class="buttons pages">
        <button class="quiet" onClick=${() => loadFailures()}>Newest</button>
        ${next && html`<button class="quiet" onClick=${() => loadFailures(next)}>Older</button>`}
      </li>
    </ul>
  </section>`;
}
