import { SHORTCUTS } from '../keys.js';
import { html } from '../ui.js';

const LAB_NUMBERS = [
  ['echo', 'Answers, and sends audio and digits back'],
  ['ring', 'Rings and never answers'],
  ['silent', 'Never responds'],
  ['one-way', 'Answers, and none of its audio arrives'],
  ['audio-stops', 'Its audio stops after 2 s'],
  ['lossy', 'Loses one packet in ten'],
  ['lost-ack', 'Never gets the ACK'],
  ['early-media', 'Plays a tone and never answers'],
  ['busy-tone', 'Answers, and plays a busy tone'],
  ['no-codec', 'Has no codec in common'],
  ['486', 'Refuses with that status, like any from 400 to 699'],
];

export const HelpPane = () =>
  html`<section>
      <h3>The ladder</h3>
      <p>Requests are solid arrows and responses dashed. The messages of one transaction share a colour and a number;
        a letter tells their flow. ×3 is a message that went three times. A band is audio, from the moment at which it stands.</p>
      <p>Click a host’s title to name it, and a phone’s to see its traffic alone.</p>
      <p>Click an arrow to read it. Shift-click a second or a third to compare them.</p>
    </section>
    <section>
      <h3>Sound</h3>
      <p>Listen plays what a call receives, early media included. Talk sends your microphone in place of the phone’s audio:
        call <code>echo</code> to hear yourself. A recorded call has its waveform under Keypad, or a click on its band.</p>
    </section>
    <section>
      <h3>Other people’s calls</h3>
      <p>Drop a capture or a log anywhere on the page, press Open file, or paste a log. Its failed calls are listed first, and
        nothing is ever sent to the hosts in it. Source, on the left, switches between Rung’s own traffic, HEP and each import.</p>
      <p>Streams has a call’s RTP, with its loss, jitter, digits and sound. “Compare with…” shows what differs from a call that
        worked. For Rung’s own flows, both are under View.</p>
    </section>
    <section>
      <h3>Tests</h3>
      <p>“Save as a test”, under Export, turns a flow into a scenario. Tests runs one step by step, also on Ctrl+Enter, and has
        the monitors, which run a scenario or a line check around the clock.</p>
    </section>
    <section>
      <h3>Keys</h3>
      <dl class="figures">
        ${SHORTCUTS.map(({ keys, does }) => html`<dt>${keys.map((key) => html`<kbd>${key === 'Escape' ? 'Esc' : key}</kbd>`)}</dt><dd>${does}</dd>`)}
      </dl>
    </section>
    <section>
      <h3>Numbers on the lab server</h3>
      <dl class="figures">${LAB_NUMBERS.map(([name, does]) => html`<dt><code>${name}</code></dt><dd>${does}</dd>`)}</dl>
    </section>
    <p><a href="/swagger-ui/index.html" target="_blank">The API’s reference</a></p>`;
