import { linkTo } from './data/route.js';
import { shown } from './data/messages.js';
import { html } from './ui.js';

/** The shape tells the severity as well as the colour does. */
export const SEVERITY_MARKS = { info: 'i', warning: '!', error: '×' };

/** @param {{severity: Finding['severity']}} props */
export const Mark = ({ severity }) =>
  html`<span class="mark ${severity}" role="img" aria-label=${severity}>${SEVERITY_MARKS[severity]}</span>`;

/** @param {{findings: Finding[], linked?: boolean}} props */
export function Findings({ findings, linked }) {
  if (findings.length === 0) return null;
  return html`<ul class="findings">
    ${findings.map(
      ({ code, severity, detail, advice, seq }) => html`<li>
        <${Mark} severity=${severity} />
        <div>
          <p>${linked && seq ? html`<a href=${linkTo(shown.flows, seq)}><code>${code}</code></a>` : html`<code>${code}</code>`} ${detail}</p>
          <p class="muted">${advice}</p>
        </div>
      </li>`,
    )}
  </ul>`;
}
