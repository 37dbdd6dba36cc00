import { Mark } from '../Findings.js';
import { Field, Form } from '../controls.js';
import { pathOf } from '../data/api.js';
import { phones } from '../data/phones.js';
import { linkTo } from '../data/route.js';
import { number } from '../format.js';
import { Component, classes, html } from '../ui.js';

/** @extends {Component<{phone: Phone}, {steps?: CheckStep[]}>} */
export class CheckPane extends Component {
  /** @param {import('../controls.js').Values} values */
  command = ({ text }) => {
    this.setState({ steps: undefined });
    return { path: pathOf('phones', this.props.phone.name, 'check'), body: { to: text('to') }, direct: true };
  };

  /** A failed check has its steps too. @param {{steps?: CheckStep[]}} reply */
  show = ({ steps }) => {
    this.setState({ steps });
    return Boolean(steps);
  };

  render() {
    const { steps } = this.state;
    const passed = steps?.every((step) => step.passed || step.skipped);
    return html`<p class="muted">Tries DNS, the transport, OPTIONS and registration. Given an address, it also calls it, listens and hangs up.</p>
      <${Form} submit="Run the check" command=${this.command} done=${this.show} failed=${this.show}>
        <${Field} label="Address to call" name="to" value=${phones.dial} placeholder="none" />
      <//>
      ${steps &&
      html`<section>
        <h3 aria-live="polite">${passed ? 'The line works' : 'The check failed'}</h3>
        <ol class="steps">${steps.map((step) => html`<${Step} step=${step} />`)}</ol>
      </section>`}`;
  }
}

/** @param {{step: CheckStep}} props */
function Step({ step: { name, passed, skipped, ms, detail, advice, flow } }) {
  const plain = html`<span class=${classes('mark', !skipped && 'passed')} role="img" aria-label=${skipped ? 'skipped' : 'passed'}>${skipped ? '–' : '✓'}</span>`;
  return html`<li class=${classes(skipped && 'muted')}>
    ${passed || skipped ? plain : html`<${Mark} severity="error" />`}
    <div>
      <p class="step"><b>${name}</b>${flow && html`<a href=${linkTo([flow])}>flow</a>`}${!skipped && html`<time>${number(ms)} ms</time>`}</p>
      <p>${detail}</p>
      ${advice && html`<p class="muted">${advice}</p>`}
    </div>
  </li>`;
}
