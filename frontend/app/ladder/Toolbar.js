import { pathOf, query } from '../data/api.js';
import { copy } from '../data/commands.js';
import { openFlows } from '../data/flows.js';
import { shown, togglePause } from '../data/messages.js';
import { linkTo } from '../data/route.js';
import { clip } from '../format.js';
import { Outcome, flowParties } from '../side/Flows.js';
import { redraw } from '../state.js';
import { html } from '../ui.js';
import { folding, toggleFolding } from './current.js';

const FORMATS = [
  ['ladder.svg', 'Picture', 'svg'],
  ['ladder.txt', 'Text', 'txt'],
  ['ladder.mmd', 'Mermaid', 'mmd'],
  ['capture.pcap', 'Capture', 'pcap'],
];

const exporting = { mask: true, messages: false };

/** @param {{layout: import('./layout.js').Layout}} props */
export function Toolbar({ layout }) {
  const open = shown.flows.length > 0;
  const repeated = layout.arrows.some(({ repeats, message }) => repeats.length > 0 || (!folding.on && message.retransmission));
  const link = () => copy(new URL(linkTo(shown.flows), location.href).href, 'Link copied');
  return html`<header class="toolbar">
    <h2>${open ? html`<a href="#">All traffic</a><span class="muted">/</span><${Title} />` : 'All traffic'}</h2>
    <div class="buttons">
      ${repeated && html`<button class="quiet" onClick=${toggleFolding}>${folding.on ? 'Unfold repeats' : 'Fold repeats'}</button>`}
      ${open && html`<button class="quiet" onClick=${link}>Copy link</button><${Export} />`}
      <button class="quiet" onClick=${togglePause}>${shown.paused ? 'Follow' : 'Pause'}</button>
    </div>
  </header>`;
}

function Title() {
  const [flow] = openFlows();
  if (shown.flows.length > 1) return html`<span>${shown.flows.length} flows</span>`;
  return flow && html`<span title=${flow.callId}>${clip(flow.method ?? '', 16)} ${flowParties(flow)}</span><${Outcome} flow=${flow} />`;
}

function Export() {
  const [first, ...others] = shown.flows;
  /** @param {'mask' | 'messages'} option @param {string} label */
  const tick = (option, label) => {
    const toggle = () => {
      exporting[option] = !exporting[option];
      redraw();
    };
    return html`<label class="tick"><input type="checkbox" checked=${exporting[option]} onChange=${toggle} />${label}</label>`;
  };
  return html`<button class="quiet" popovertarget="export">Export</button>
    <div id="export" class="menu" popover="auto">
      ${FORMATS.map(([file, label, extension]) => {
        const messages = exporting.messages && (extension === 'svg' || extension === 'txt');
        const href = pathOf('flows', first, file) + query({ with: others.join(), mask: exporting.mask, messages });
        return html`<a href=${href} target="_blank">${label} <span class="muted">.${extension}</span></a>`;
      })}
      <hr />
      ${tick('mask', 'Mask digests and SRTP keys')}${tick('messages', 'Full messages in picture and text')}
    </div>`;
}
