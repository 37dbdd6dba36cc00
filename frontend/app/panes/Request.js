import { Action, Choice, Field, Form, HeadersField, Tick, bodyOf, headersOf, numeric } from '../controls.js';
import { pathOf, read } from '../data/api.js';
import { pin } from '../data/calls.js';
import { phones } from '../data/phones.js';
import { linkTo } from '../data/route.js';
import { visible } from '../format.js';
import { Component, html } from '../ui.js';
import { AUDIO_SOURCES, CODEC_ORDERS } from './Phone.js';

/** @typedef {import('../controls.js').Values} Values */

const AS_THE_PHONE = ['', 'as the phone'];
export const AUDIO_CHOICES = [AS_THE_PHONE, ...AUDIO_SOURCES];

/**
 * Any request, with the user's own headers and body.
 * @extends {Component<{path: string, inDialog?: boolean}, {reply: {sipStatus?: number, sipReason?: string, flow?: string} | null, subscribes: boolean}>}
 */
export class RequestForm extends Component {
  /** @param {Values} values */
  command = (values) => {
    const { text, exact, on } = values;
    const body = {
      method: text('method'),
      to: text('to'),
      headers: headersOf(values),
      contentType: exact('body') && (text('contentType') ?? 'text/plain'),
      body: bodyOf(values),
      stateless: on('stateless') || undefined,
      refresh: on('refresh') || undefined,
    };
    this.setState({ reply: null });
    return { path: this.props.path, body };
  };

  /** @param {Event} event */
  typedMethod = (event) => this.setState({ subscribes: /^\s*subscribe\s*$/i.test(/** @type {HTMLInputElement} */ (event.target).value) });

  render() {
    const { inDialog } = this.props;
    const { reply, subscribes } = this.state;
    const methods = inDialog ? ['INFO', 'MESSAGE', 'OPTIONS', 'NOTIFY'] : ['OPTIONS', 'MESSAGE', 'SUBSCRIBE', 'PUBLISH', 'NOTIFY'];
    return html`<${Form} submit="Send" command=${this.command} done=${(/** @type {{}} */ done) => this.setState({ reply: done })}>
        <${Field} half=${!inDialog} label="Method" name="method" required list="methods" onInput=${this.typedMethod} placeholder="${methods.slice(0, 2).join(', ')}…" />
        <datalist id="methods">${methods.map((method) => html`<option value=${method} />`)}</datalist>
        ${!inDialog && html`<${Field} half label="To" name="to" value=${phones.dial} placeholder="optional" />`}
        <${HeadersField} />
        <${Field} label="Content type" name="contentType" placeholder="text/plain" />
        <${Field} label="Body" name="body" rows="4" />
        ${!inDialog && html`<${Tick} label="Stateless: send it once, with no transaction" name="stateless" />`}
        ${!inDialog && subscribes && html`<${Tick} label="Keep the subscription up" name="refresh" />`}
      <//>
      ${reply?.sipStatus &&
      html`<p role="status">
        <span class="outcome ok">${reply.sipStatus} ${visible(reply.sipReason ?? '')}</span> <a href=${linkTo([reply.flow ?? ''])}>Open flow</a>
      </p>`}`;
  }
}

/** @typedef {{id: string, flow: string, to: string, event: string | null, state: string, refresh: boolean, detail: string | null}} Subscription */

const LOOK_AGAIN_MS = 1000;

/**
 * A phone's subscriptions, if it has any. No event tells of them, so they are read while they are in view.
 * @extends {Component<{path: string}, {items: Subscription[]}>}
 */
class Subscriptions extends Component {
  state = { items: /** @type {Subscription[]} */ ([]) };
  timer = 0;

  load = async () => this.setState({ items: (await read(this.props.path))?.items ?? [] });

  componentDidMount() {
    this.load();
    this.timer = window.setInterval(this.load, LOOK_AGAIN_MS);
  }

  componentWillUnmount() {
    window.clearInterval(this.timer);
  }

  render() {
    const { items } = this.state;
    if (items.length === 0) return null;
    return html`<section aria-label="Subscriptions">
      <h3>Subscriptions</h3>
      ${items.map(
        ({ id, flow, to, event, state, refresh, detail }) => html`<p key=${id}>
          <a href=${linkTo([flow])}>${visible(event ?? 'no event')}</a> of ${visible(to)}: ${state}${refresh && ', kept up'}. ${visible(detail ?? '')}${' '}
          <${Action} kind="quiet" command=${{ method: 'DELETE', path: `${this.props.path}/${id}` }} done=${this.load}>End<//>
        </p>`,
      )}
    </section>`;
  }
}

/** @param {{phone: Phone}} props */
export const RequestPane = ({ phone }) => html`<${RequestForm} path=${pathOf('phones', phone.name, 'requests')} />
  <${Subscriptions} key=${phone.name} path=${pathOf('phones', phone.name, 'subscriptions')} />`;

/** Invite and Register with more than their buttons send. @param {{phone: Phone}} props */
export function OptionsPane({ phone }) {
  /** @param {Values} values */
  const invite = (values) => ({
    path: pathOf('phones', phone.name, 'invite'),
    body: {
      to: values.text('to'),
      timeout: values.text('timeout'),
      audio: values.text('audio'),
      codecs: values.text('codecs')?.split(', '),
      record: values.on('record'),
      headers: headersOf(values),
      sdp: values.text('sdp'),
      ack: values.on('noAck') ? false : undefined,
    },
  });
  /** @param {Values} values */
  const register = (values) => ({
    path: pathOf('phones', phone.name, 'register'),
    body: { expires: numeric(values.text('expires')), timeout: values.text('timeout'), stateless: values.on('stateless') || undefined, headers: headersOf(values) },
  });
  return html`<section aria-label="A call">
      <h3>A call</h3>
      <${Form} submit="Send INVITE" command=${invite} done=${pin}>
        <${Field} half label="To" name="to" required value=${phones.dial} />
        <${Field} half label="Give up after" name="timeout" placeholder="32s" />
        <${Choice} label="Audio to send" name="audio" options=${AUDIO_CHOICES} />
        <${Choice} label="Codecs" name="codecs" options=${[AS_THE_PHONE, ...CODEC_ORDERS]} />
        <${HeadersField} />
        <${Field} label="Your own SDP" name="sdp" rows="3" placeholder="Rung writes the offer if this is empty" />
        <${Tick} label="Record what it hears and says" name="record" value=${phone.record} />
        <${Tick} label="Never send the ACK" name="noAck" />
      <//>
    </section>
    <section aria-label="A registration">
      <h3>A registration</h3>
      <${Form} submit="Send REGISTER" command=${register}>
        <${Field} half label="Expires, in seconds" name="expires" inputmode="numeric" />
        <${Field} half label="Give up after" name="timeout" placeholder="32s" />
        <${HeadersField} />
        <${Tick} label="Stateless: send it once, with no transaction" name="stateless" />
      <//>
    </section>`;
}
