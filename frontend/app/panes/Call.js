import { LiveAudio } from '../audio/Live.js';
import { Recording } from '../audio/Recording.js';
import { setCleaning } from '../audio/headset.js';
import { cleaning } from '../audio/microphone.js';
import { Action, Field, Form, numeric } from '../controls.js';
import { pathOf } from '../data/api.js';
import { isRinging, receiveCall } from '../data/calls.js';
import { linkTo } from '../data/route.js';
import { lossText, mosText, soundText } from '../data/timeline.js';
import { count, number, visible, words } from '../format.js';
import { callState } from '../side/Calls.js';
import { redraw } from '../state.js';
import { html } from '../ui.js';
import { RequestForm } from './Request.js';
import { AudioTimeline } from './Timeline.js';

/** @typedef {import('../controls.js').Values} Values */

const KEYS = [...'123456789*0#'];
let dtmfMode = 'rtp';

/** @param {Call} call @param {string} action @param {Record<string, unknown>} [body] @returns {Command} */
const command = (call, action, body) => ({ path: pathOf('calls', call.id, action), body });

/** @param {{call: Call}} props */
export function CallPane({ call }) {
  const established = call.state === 'established';
  return html`<p class="meta">
      <span>${callState(call)}</span><span>${visible(call.direction === 'outgoing' ? call.to : call.from)}</span>
      ${call.flow && html`<a href=${linkTo([call.flow])}>Open flow</a>`}
    </p>
    ${call.fault && html`<p class="error">${call.fault.detail}</p>`}
    ${call.state !== 'ended' && html`<${ListenAndTalk} call=${call} />`}
    ${isRinging(call) && html`<${Ringing} call=${call} />`}
    ${established && html`<${Keypad} call=${call} />`}
    ${call.recording && html`<${Recording} call=${call} />`}
    <${Audio} call=${call} />
    ${established && call.audio && html`<${Sounds} call=${call} />`}
    ${established && html`<${Session} call=${call} />`}`;
}

/** @param {{call: Call}} props */
const Ringing = ({ call }) =>
  html`<section>
    <h3>Before answering</h3>
    <div class="buttons"><${Action} command=${command(call, 'progress')} title="Sends 183 and starts audio">Early media<//></div>
    <${Form} compact submit="Refuse" command=${(/** @type {Values} */ { text }) => command(call, 'reject', { status: numeric(text('status')) })}>
      <${Field} label="Refuse with status" name="status" value="486" required inputmode="numeric" />
    <//>
  </section>`;

/** @param {{call: Call}} props */
function Keypad({ call }) {
  /** @param {string} mode @param {string} label */
  const option = (mode, label) => {
    const pick = () => {
      dtmfMode = mode;
      redraw();
    };
    return html`<button aria-pressed=${dtmfMode === mode} onClick=${pick}>${label}</button>`;
  };
  /** @param {string | undefined} digits */
  const send = (digits) => command(call, 'dtmf', { digits, mode: dtmfMode });
  return html`<section class="dtmf" aria-label="Keypad">
    <div class="keypad">${KEYS.map((key) => html`<${Action} repeatable command=${send(key)}>${key}<//>`)}</div>
    <div>
      <div class="switch" role="group" aria-label="Send digits by">${option('rtp', 'RTP')}${option('info', 'INFO')}${option('inband', 'In-band')}</div>
      <${Form} compact submit="Dial" command=${(/** @type {Values} */ { text }) => send(text('digits'))}>
        <${Field} label="Digits" name="digits" required />
      <//>
    </div>
  </section>`;
}

/** @param {{call: Call}} props */
function Audio({ call }) {
  const { audio, dtmfReceived } = call;
  /** @type {[string, unknown][]} */
  const figures = audio?.codec
    ? [
        ['Codec', `${audio.codec}${audio.srtp ? ' over SRTP' : ''}`],
        ['RTP', audio.remote && `${audio.local} ↔ ${audio.remote}`],
        ['Sent', [count(audio.packetsSent, 'packet'), audio.remotePacketsLost != null && lossText(audio.remotePacketsLost, audio.packetsSent)].filter(Boolean).join(', ')],
        ['Received', `${count(audio.packetsReceived, 'packet')}, ${lossText(audio.packetsLost, audio.packetsReceived + audio.packetsLost)}`],
        ['Ignored', Object.entries(audio.packetsIgnored ?? {}).map(([cause, packets]) => `${number(packets)} ${words(cause)}`).join(', ')],
        ['Heard', !audio.heard ? 'nothing' : audio.heardAfterAnswer === false ? 'early media only' : 'sound'],
        ['Recognised', recognised(audio)],
        ['Quality', audio.mos != null && `${mosText(audio)}, jitter ${number(audio.jitterMs)} ms`],
        ['Reply', audio.replyMs != null && `${number(audio.replyMs)} ms after our sound ended`],
        ['Echo', audio.echoMs != null && `${number(audio.echoMs)} ms there and back`],
      ]
    : [['Codec', audio ? 'none agreed' : 'audio is off']];
  figures.push(['Digits received', dtmfReceived]);
  return html`<section aria-label="Audio">
    <h3>Audio</h3>
    <${AudioTimeline} timeline=${audio?.timeline} />
    <dl class="figures">${figures.map(([name, value]) => value && html`<dt>${name}</dt><dd>${value}</dd>`)}</dl>
  </section>`;
}

/** @param {AudioFigures} audio */
function recognised({ sounds, soundsAfterAnswer, speaking }) {
  /** @param {string} kind */
  const when = (kind) => (kind === 'speech' && speaking ? ' (now)' : soundsAfterAnswer?.includes(kind) ? '' : ' (early media)');
  return sounds?.map((kind) => soundText(kind) + when(kind)).join(', ');
}

/** @param {{call: Call}} props */
const ListenAndTalk = ({ call }) =>
  html`<section>
    <${LiveAudio} call=${call} />
    <label class="tick" title="Loudspeakers need it. With headphones, turn it off to send the microphone’s sound as it is.">
      <input type="checkbox" checked=${cleaning.on} onChange=${() => setCleaning(!cleaning.on)} />Cancel the loudspeakers’ echo
    </label>
  </section>`;

/** What Rung can send in place of the phone's audio. @param {{call: Call}} props */
const Sounds = ({ call }) =>
  html`<section aria-label="Send a sound">
    <${Form} compact submit="Play" command=${(/** @type {Values} */ { file }) => ({ ...command(call, 'play'), upload: file('wav') })}>
      <div class="field"><label><span>Play a WAV file to the peer</span><input type="file" name="wav" accept=".wav,audio/*" required /></label></div>
    <//>
    <${Form} compact submit="Echo test" command=${() => command(call, 'echo-test')} done=${receiveCall}>
      <p class="field muted" role="status">
        ${call.audio?.echoMs == null ? 'Times the round trip to a number that echoes.' : `The echo came back in ${number(call.audio.echoMs)} ms.`}
      </p>
    <//>
  </section>`;

/** @param {{call: Call}} props */
const Session = ({ call }) =>
  html`<section aria-label="In the dialog">
    <h3>In the dialog</h3>
    <div class="buttons">
      <${Action} command=${command(call, 'reinvite')}>re-INVITE<//>
      <${Action} command=${command(call, 'update')}>UPDATE<//>
    </div>
    <details>
      <summary>Any other request</summary>
      <${RequestForm} inDialog path=${pathOf('calls', call.id, 'requests')} />
    </details>
  </section>`;
