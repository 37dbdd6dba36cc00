// Listen, Talk and Mute, with their meters.
import { pin } from '../data/calls.js';
import { Component, html } from '../ui.js';
import { Headset, headsets } from './headset.js';
import { LOWEST_DB } from './pcm.js';

const METER_MS = 80;

/** A call's card and its pane both show these. The sound stops when the last of them goes. @extends {Component<{call: Call}>} */
export class LiveAudio extends Component {
  headset = headsets.get(this.props.call.id) ?? new Headset(this.props.call.id);

  /** @param {{call: Call}} props */
  constructor(props) {
    super(props);
    headsets.set(props.call.id, this.headset);
    this.headset.controls.unshift(this);
  }

  componentWillUnmount() {
    this.headset.controls = this.headset.controls.filter((each) => each !== this);
    // Another may take its place in the same drawing.
    queueMicrotask(() => {
      if (this.headset.controls.length > 0) return;
      this.headset.stop();
      headsets.delete(this.props.call.id);
    });
  }

  render() {
    const { headset } = this;
    const { call } = this.props;
    const { speaker, microphone, muted, problem } = headset;
    const speaks = headset.controls.at(-1) === this;
    /** @param {'listen' | 'talk' | 'mute'} action @param {string} label @param {boolean} on @param {string} title */
    const toggle = (action, label, on, title) => {
      const press = () => {
        headset.controls = [...headset.controls.filter((each) => each !== this), this];
        headset[action](!on);
        pin(call);
      };
      return html`<button class=${action} aria-pressed=${on} title=${title} onClick=${press}>${label}</button>`;
    };
    return html`<div class="live-audio" role="group" aria-label="Live audio">
      <div class="buttons">
        ${toggle('listen', 'Listen', Boolean(speaker), 'Plays what this call receives')}
        ${toggle('talk', 'Talk', Boolean(microphone), 'Sends your microphone in place of the phone’s audio')}
        ${microphone && toggle('mute', 'Mute', muted, 'Sends silence')}
        <div class="meters">
          ${speaker && html`<small aria-hidden="true">in</small><${Meter} label="Level received" level=${speaker.level} />`}
          ${microphone && html`<small aria-hidden="true">mic</small><${Meter} label="Level of the microphone" level=${headset.spoken} />`}
        </div>
      </div>
      <small role="status">${speaks && waitingFor(headset, call)}</small>
      ${speaks && problem && html`<small class="error" role="alert">${problem}</small>`}
    </div>`;
  }
}

/** @param {Headset} headset @param {Call} call */
function waitingFor({ socket, microphone, sending }, call) {
  if (socket && call.state !== 'established' && !call.earlyMedia) return 'Sound starts with early media or the answer.';
  if (microphone && !sending) return 'Waiting for the microphone…';
  return microphone && call.remoteHold ? 'The peer holds the call, and does not hear you.' : '';
}

/** It moves by itself, so that the page is not drawn anew for each frame. @extends {Component<{label: string, level: import('./pcm.js').Level}>} */
class Meter extends Component {
  timer = 0;

  componentDidMount() {
    const meter = /** @type {HTMLMeterElement} */ (this.base);
    const show = () => (meter.value = Math.round(this.props.level.db));
    show();
    this.timer = setInterval(show, METER_MS);
  }

  componentWillUnmount() {
    clearInterval(this.timer);
  }

  render() {
    return html`<meter min=${LOWEST_DB} max="0" aria-label="${this.props.label}, in dBFS" title=${this.props.label} />`;
  }
}
