// The RTP streams of the open flows, with their figures and their sound.
import { Waveform, whyUnplayable } from '../audio/Waveform.js';
import { pathOf, problemOf, request } from '../data/api.js';
import { bands } from '../data/bands.js';
import { flows } from '../data/flows.js';
import { laneName } from '../data/hosts.js';
import { shown } from '../data/messages.js';
import { flowParties } from '../data/parties.js';
import { HEP, OWN, sourceOf } from '../data/sources.js';
import { lossText, mosText, soundText } from '../data/timeline.js';
import { clip, count, duration, number } from '../format.js';
import { throttled } from '../state.js';
import { Component, html } from '../ui.js';
import { Timeline } from './Timeline.js';

const MOST_STREAMS = 64;

/** @param {string} flow @param {Stream} stream */
const soundOf = (flow, stream) => pathOf('flows', flow, `streams/${encodeURIComponent(stream.id)}/audio.wav`);

/** @param {string} flow */
function noStreams(flow) {
  if (sourceOf(flow) === OWN) return 'This flow had no RTP.';
  if (sourceOf(flow) === HEP) return 'HEP brings the SIP alone, with no RTP.';
  return 'The import has no RTP of this flow. A log never has any, and a capture only if the audio passed where it was taken.';
}

/** @extends {Component<{}, {found?: {flow: string, streams: Stream[]}[], problem?: string}>} */
export class StreamsPane extends Component {
  /** Why streams cannot be played, by the path of their sound. @type {Map<string, string>} */
  reasons = new Map();
  version = bands.version;
  open = true;

  load = throttled(async () => {
    try {
      const found = [];
      for (const flow of shown.flows) found.push({ flow, streams: (await request(pathOf('flows', flow, 'streams'))).items });
      this.setState({ found, problem: '' });
      const unplayable = found.flatMap(({ flow, streams }) => streams.flatMap((/** @type {Stream} */ each) => (each.playable ? [] : soundOf(flow, each))));
      for (const path of unplayable.slice(0, MOST_STREAMS)) {
        if (!this.open || this.reasons.get(path)) continue;
        this.reasons.set(path, await whyUnplayable(path));
        this.forceUpdate();
      }
    } catch (error) {
      this.setState({ problem: problemOf(error).detail });
    }
  }, 1000);

  componentDidMount() {
    this.load();
  }

  /** The bands are read again for as long as RTP may come. */
  componentDidUpdate() {
    if (this.version !== bands.version) this.load();
    this.version = bands.version;
  }

  componentWillUnmount() {
    this.open = false;
  }

  render() {
    const { found, problem } = this.state;
    if (!found) return html`<p class=${problem ? 'error' : 'muted'}>${problem ?? 'Reading the packets…'}</p>`;
    const all = found.flatMap(({ flow, streams }) => streams.map((stream) => ({ flow, stream })));
    const listed = all.slice(0, MOST_STREAMS);
    const bars = listed.map(({ stream }) => stream.timeline);
    return html`${problem && html`<p class="error">${problem}</p>`}
      ${all.length === 0 && html`<p>${noStreams(shown.flows[0])}</p>`}
      ${listed.map(({ flow, stream }) => {
        const path = soundOf(flow, stream);
        const leg = found.length > 1 && flows.known.get(flow);
        const ends = `${laneName(stream.src)} → ${laneName(stream.dst)}`;
        return html`<section key=${path} class="stream">
          <h3 title="${stream.src} → ${stream.dst}">${ends} ${leg && html`<small>${flowParties(leg)}</small>`}</h3>
          <${Figures} stream=${stream} />
          <${Timeline} bars=${[['Timeline', stream.timeline]]} sounds=${stream.sounds} axis=${bars.flat()} />
          ${stream.playable
            ? html`<${Waveform} path=${path} version=${stream.packets} lanes=${['']} label="Sound from ${ends}" />`
            : html`<p class="muted">${this.reasons.get(path) || 'This stream cannot be played.'}</p>`}
        </section>`;
      })}
      ${all.length > listed.length && html`<p class="muted">Open one flow at a time for the other ${number(all.length - listed.length)}.</p>`}`;
  }
}

/** @param {{stream: Stream}} props */
function Figures({ stream }) {
  const { codec, media, packets, lost, jitterMs, maxJitterMs, maxDeltaMs, sounds, ssrc } = stream;
  /** @type {[string, unknown[]][]} */
  const figures = [
    ['Codec', [`${clip(codec ?? 'unknown', 40)}${stream.srtp ? ' over SRTP' : ''}`, media !== 'audio' && clip(media, 20), ssrc != null && `SSRC 0x${ssrc.toString(16).padStart(8, '0')}`]],
    ['Packets', [`${number(packets)} in ${duration(stream.ms / 1000)}`, lost > 0 ? `${lossText(lost, packets + lost)} (${count(lost, 'packet')})` : 'none lost']],
    ['Jitter', [jitterMs != null && `${number(jitterMs)} ms`, maxJitterMs != null && `at most ${number(maxJitterMs)} ms`]],
    ['Quality', [mosText(stream), maxDeltaMs != null && `longest gap ${duration(maxDeltaMs / 1000)}`]],
    ['Sounds', [...new Set(sounds.map(({ kind }) => soundText(kind)))]],
    ['Digits', [clip(stream.digits, 200)]],
  ];
  return html`<dl class="figures">
    ${figures.map(([name, parts]) => parts.some(Boolean) && html`<dt>${name}</dt><dd>${parts.filter(Boolean).join(', ')}</dd>`)}
  </dl>`;
}
