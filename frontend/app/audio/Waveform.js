// A WAV file as a waveform, with a player that seeks.
import { problemOf, request } from '../data/api.js';
import { minutes, size } from '../format.js';
import { throttled } from '../state.js';
import { Component, html, typed } from '../ui.js';
import { Peaks } from './peaks.js';

/** A player that has begun may hold one of the browser's six connections, and one of Rung's eight downloads. */
const MOST_PLAYERS = 2;
/** A larger file is downloaded for its waveform only on request. */
const MOST_UNASKED_BYTES = 128e6;
const REST_MS = 1000;
const LONGEST_REST_MS = 10_000;
/** @type {Record<string, number>} */
const SEEK_KEYS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

/** @type {Waveform[]} */
let players = [];
/** Files are read one at a time, for the same reason. @type {Promise<unknown>} */
let reading = Promise.resolve();

/** Asks for no more than a byte of the sound, for the sentence with which Rung refuses it. @param {string} path */
export const whyUnplayable = (path) => request(path, { headers: { Range: 'bytes=0-0' } }).then(() => '', (error) => problemOf(error).detail);

/**
 * `version` changes when the file may have grown. `lanes` names its channels. Give it its path as a key.
 * @extends {Component<{path: string, label: string, lanes: string[], version: unknown, file?: string, missing?: () => void},
 *   {outlines: string[], position: number, playing: boolean, problem: string, tooLarge: boolean}>}
 */
export class Waveform extends Component {
  state = { outlines: /** @type {string[]} */ ([]), position: 0, playing: false, problem: '', tooLarge: false };
  peaks = new Peaks();
  mostBytes = MOST_UNASKED_BYTES;
  gone = new AbortController();
  inSight = false;
  /** The version that has been read. @type {unknown} */
  drawn;
  notBefore = 0;
  /** @type {{current: HTMLAudioElement | null}} */
  audio = { current: null };

  watcher = new IntersectionObserver((entries) => {
    this.inSight = Boolean(entries.at(-1)?.isIntersecting);
    this.refresh();
  });

  draw = throttled(() => this.setState({ outlines: this.peaks.channels.map((_, channel) => this.peaks.outline(channel)) }), 100);

  refresh = throttled(async () => {
    const { signal } = this.gone;
    const { path, version, missing } = this.props;
    if (!this.inSight || signal.aborted || this.drawn === version) return;
    const began = performance.now();
    if (began < this.notBefore) return void this.refresh();
    this.drawn = version;
    const update = reading.then(() => this.peaks.update(path, { signal, mostBytes: this.mostBytes, progress: this.draw }));
    reading = update.catch(() => {});
    try {
      await update;
      // Rung decodes a captured stream whole for each request, so one that grows is read less often as it does.
      const took = performance.now() - began;
      this.notBefore = began + took + Math.min(LONGEST_REST_MS, 3 * took);
      this.setState({ problem: '', tooLarge: this.peaks.unreadBytes > this.mostBytes });
    } catch (error) {
      const problem = problemOf(error);
      if (problem.status === 404 && missing) missing();
      else this.setState({ problem: problem.detail });
    }
  }, REST_MS);

  readAll = () => {
    this.mostBytes = Infinity;
    this.retry();
  };

  retry = () => {
    this.drawn = undefined;
    this.notBefore = 0;
    this.setState({ tooLarge: false, problem: '' });
    this.refresh();
  };

  componentDidMount() {
    this.watcher.observe(/** @type {Element} */ (this.base));
  }

  /** @param {{version: unknown}} before */
  componentDidUpdate(before) {
    if (before.version !== this.props.version) this.refresh();
  }

  componentWillUnmount() {
    this.watcher.disconnect();
    this.gone.abort();
    this.unload();
  }

  /** Lets go of the connection, and keeps the position. */
  unload() {
    players = players.filter((each) => each !== this);
    this.audio.current?.removeAttribute('src');
    this.audio.current?.load();
    this.setState({ playing: false });
  }

  /** @param {number} position */
  playFrom(position) {
    const audio = /** @type {HTMLAudioElement} */ (this.audio.current);
    const { path } = this.props;
    // A browser keeps media by its address whatever the server says, so each length of a growing file has its own.
    const take = `${path}${path.includes('?') ? '&' : '?'}_take=${this.peaks.frames || Date.now()}`;
    if (audio.getAttribute('src') !== take) audio.src = take;
    audio.currentTime = position;
    // A failure comes as an event too.
    audio.play().catch(() => {});
    players = [this, ...players.filter((each) => each !== this)];
    players.slice(MOST_PLAYERS).forEach((each) => each.unload());
    this.setState({ position, playing: true, problem: '' });
  }

  toggle = () => {
    const { playing, position } = this.state;
    if (playing) this.audio.current?.pause();
    else this.playFrom(position < this.peaks.seconds - 0.1 ? position : 0);
  };

  /** @param {number} wanted */
  seek(wanted) {
    const position = Math.max(0, Math.min(this.peaks.seconds, wanted));
    if (this.state.playing) this.playFrom(position);
    else this.setState({ position });
  }

  /** The slider's own steps would be too fine for a key, or too coarse for the pointer. @param {KeyboardEvent} event */
  onKey = (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === ' ') this.toggle();
    else if (event.key in SEEK_KEYS) this.seek(this.state.position + SEEK_KEYS[event.key] * (this.peaks.seconds > 60 ? 5 : 1));
    else return;
    event.preventDefault();
  };

  follow = () => {
    const audio = this.audio.current;
    if (audio?.readyState && this.state.playing) this.setState({ position: audio.currentTime });
  };

  /** The file may have grown since it began to play. */
  onPause = () => {
    const audio = /** @type {HTMLAudioElement} */ (this.audio.current);
    if (audio.ended && this.peaks.seconds > audio.duration + 0.1) this.playFrom(audio.duration);
    else if (audio.paused) this.setState({ playing: false });
  };

  fail = async () => {
    this.unload();
    this.setState({ problem: (await whyUnplayable(this.props.path)) || 'The sound did not load.' });
  };

  render() {
    const { path, label, lanes, file } = this.props;
    const { outlines, position, playing, problem, tooLarge } = this.state;
    const { seconds, unreadBytes } = this.peaks;
    const action = playing ? 'Pause' : 'Play';
    const at = `${seconds && (100 * position) / seconds}%`;
    return html`<div class="waveform" role="group" aria-label=${label}>
      <div class="waves">
        ${lanes.map(
          (lane, channel) => html`<div class=${lane.toLowerCase()}>
            <svg viewBox="0 -1 1 2" preserveAspectRatio="none" aria-hidden="true"><path d=${outlines[channel]} /></svg><small>${lane}</small>
          </div>`,
        )}
        <svg class="playhead" aria-hidden="true"><line x1=${at} x2=${at} y2="100%" /></svg>
        <input type="range" max=${seconds} step="any" value=${position} aria-label="Position" aria-valuetext="${minutes(position)} of ${minutes(seconds)}"
          onInput=${(/** @type {Event} */ event) => this.seek(Number(typed(event)))} onKeyDown=${this.onKey} />
      </div>
      <div class="buttons">
        <button class="play" aria-label="${action}: ${label}" onClick=${this.toggle}>${action}</button>
        <time>${minutes(position)} / ${minutes(seconds)}</time>
        <a class="more" href=${path} download=${file ?? ''}>Save</a>
      </div>
      ${tooLarge && html`<p><button class="text" onClick=${this.readAll}>Read ${size(unreadBytes)} to draw the waveform</button></p>`}
      ${problem && html`<p class="error" role="alert">${problem} <button class="text" onClick=${this.retry}>Try again</button></p>`}
      <audio ref=${this.audio} onTimeUpdate=${this.follow} onPlay=${() => this.setState({ playing: true })} onPause=${this.onPause} onError=${this.fail} />
    </div>`;
  }
}
