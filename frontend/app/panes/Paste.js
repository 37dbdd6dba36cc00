import { Field, Form } from '../controls.js';
import { Component, html } from '../ui.js';
import { Parts } from './Parts.js';

/** @extends {Component<{}, {parsed?: Parsed}>} */
export class PastePane extends Component {
  /** @param {import('../controls.js').Values} values */
  command = ({ exact }) => {
    this.setState({ parsed: undefined });
    return { path: '/api/parse', upload: exact('message') ?? '', direct: true };
  };

  render() {
    const { parsed } = this.state;
    return html`<${Form} submit="Take it apart" command=${this.command} done=${(/** @type {Parsed} */ reply) => this.setState({ parsed: reply })}>
        <${Field} label="A SIP message from a log or a ticket" name="message" rows="9" wrap="off" required hint="It is only read: nothing is sent or stored." />
      <//>
      ${parsed &&
      html`<section aria-label="Its parts">
        ${parsed.forgiven.length > 0 && html`<ul class="forgiven">${parsed.forgiven.map((note) => html`<li>${note}</li>`)}</ul>`}
        <${Parts} message=${parsed} parsed=${parsed} />
      </section>`}`;
  }
}
