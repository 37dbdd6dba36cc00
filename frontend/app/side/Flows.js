import { Mark } from '../Findings.js';
import { Action } from '../controls.js';
import { flows, searchFlows } from '../data/flows.js';
import { showMessagesOf, shown } from '../data/messages.js';
import { flowParties } from '../data/parties.js';
import { ALL_TRAFFIC, MOST_OPEN_FLOWS, linkTo } from '../data/route.js';
import { clip, clock, words } from '../format.js';
import { classes, html, typed } from '../ui.js';

const OUTCOMES = ['ok', 'pending', 'refused', 'cancelled', 'no-response', 'malformed'];

/** @param {{flow: Flow}} props */
export function Outcome({ flow: { outcome, sipStatus, sipReason } }) {
  const byStatus = sipStatus && (outcome === 'ok' || outcome === 'refused');
  return html`<span class="outcome ${outcome}" title=${byStatus ? `${sipStatus} ${sipReason}` : undefined}>
    ${byStatus ? sipStatus : words(outcome)}</span>`;
}

function cleared() {
  flows.known.clear();
  searchFlows({});
  if (shown.flows.length > 0) location.hash = ALL_TRAFFIC;
  else showMessagesOf([], shown.phone);
}

export function Flows() {
  const { page, search } = flows;
  const searching = search.text || search.outcome;
  return html`<section class="flows" aria-label="Flows" tabindex="-1">
    <header>
      <h2>Flows</h2>
      <${Action} kind="quiet" command=${{ method: 'DELETE', path: '/api/flows', direct: true }} done=${cleared}
        confirm="Delete every finished flow, with its messages, calls and recordings?">Clear<//>
    </header>
    <div class="search">
      <input id="search" type="search" aria-label="Search the flows" placeholder="Number, status, any text…" value=${search.text}
        spellcheck=${false} onInput=${(/** @type {Event} */ event) => searchFlows({ text: typed(event) })} />
      <select aria-label="Outcome" value=${search.outcome} onChange=${(/** @type {Event} */ event) => searchFlows({ outcome: typed(event) })}>
        <option value="">all</option>
        ${OUTCOMES.map((outcome) => html`<option value=${outcome}>${words(outcome)}</option>`)}
      </select>
    </div>
    <ul class="list" key=${search.after}>
      ${page?.items.map((flow) => html`<${FlowRow} key=${flow.id} flow=${flow} />`)}
      ${page?.items.length === 0 && html`<li class="none">${searching ? 'No flow matches.' : 'Each Call-ID will be listed here.'}</li>`}
      ${(search.after || page?.next) &&
      html`<li class="buttons pages">
        ${search.after && html`<button class="quiet" onClick=${() => searchFlows({})}>Newest</button>`}
        ${page?.next && html`<button class="quiet" onClick=${() => searchFlows({ after: page.next ?? '' })}>Older</button>`}
      </li>`}
    </ul>
  </section>`;
}

/** @param {{flow: Flow}} props */
function FlowRow({ flow }) {
  const open = shown.flows.includes(flow.id);
  const others = shown.flows.filter((id) => id !== flow.id);
  const worst = flow.findings.find(({ severity }) => severity !== 'info');
  const joinable = others.length > 0 && (open || others.length < MOST_OPEN_FLOWS);
  const join = open ? 'Take off the ladder' : 'Add to the ladder';
  return html`<li class=${classes('flow', open && 'open')}>
    <a href=${linkTo([flow.id])} aria-current=${open}>
      <span class="what"><b>${clip(flow.method ?? '?', 12)}</b> ${flowParties(flow)}</span>
      ${worst && (flow.outcome === 'ok' || flow.outcome === 'pending') && html`<${Mark} severity=${worst.severity} />`}
      <${Outcome} flow=${flow} />
      <time>${clock(flow.started)}</time>
    </a>
    ${joinable
      ? html`<a class="join" href=${linkTo(open ? others : [...others, flow.id])} title=${join} aria-label=${join}><span aria-hidden="true">${open ? '−' : '+'}</span></a>`
      : shown.flows.length > 0 && html`<span class="join" />`}
  </li>`;
}
