// Listening to a call and talking into it, over its audio socket. Kept apart from the drawing, which comes and goes.
import { pathOf, problemOf, request } from '../data/api.js';
import { redraw, saved } from '../state.js';
import { Microphone, cleaning } from './microphone.js';
import { FRAME_MS, Level, QUIET_DB, RATE, levelOf } from './pcm.js';
import { Speaker } from './speaker.js';

/** How much of the microphone's sound may wait at Rung before its pauses are left out, and before it is dropped. */
const AMPLE_MS = 160;
const MOST_MS = 500;
const NORMAL_CLOSURE = 1000;
const FLOOR_TAKEN = 'Another client is talking on this call. Press Talk again when it has finished.';
const LOST = 'The audio connection was lost. Press Listen or Talk to try again.';

/** One for each call that shows its controls. @type {Map<string, Headset>} */
export const headsets = new Map();

/** @param {boolean} on */
export function setCleaning(on) {
  cleaning.on = on;
  saved.set('microphone', on ? 'cleaned' : 'raw');
  // A browser does not change this on a microphone that is open.
  for (const headset of headsets.values()) if (headset.microphone) headset.openMicrophone();
  redraw();
}

export class Headset {
  /** @type {WebSocket | null} */
  socket = null;
  /** @type {Speaker | null} */
  speaker = null;
  /** @type {Microphone | null} */
  microphone = null;
  /** The microphone's first sound has gone. */
  sending = false;
  muted = false;
  spoken = new Level();
  problem = '';
  /** How much has been said since the mark that has yet to come back. @type {number | null} */
  sinceMarkMs = null;
  backlogMs = 0;
  /** The controls that show it. The one pressed last is last, and alone says what is wrong. @type {object[]} */
  controls = [];

  /** @param {string} call */
  constructor(call) {
    this.path = `${pathOf('calls', call, 'audio')}?rate=${RATE}`;
  }

  /** @param {boolean} on */
  listen(on) {
    this.problem = '';
    if (on) this.speaker ??= new Speaker();
    else {
      this.speaker?.close();
      this.speaker = null;
    }
    this.settle();
  }

  /** @param {boolean} on */
  talk(on) {
    if (on) {
      // One microphone, and no doubt about who hears it.
      for (const other of headsets.values()) if (other.microphone) other.talk(false);
      this.openMicrophone();
      this.listen(true);
    } else if (this.microphone) {
      this.microphone.close();
      this.microphone = null;
      this.sending = this.muted = false;
      this.tell({ type: 'release' });
      this.settle();
    }
  }

  /** @param {boolean} on */
  mute(on) {
    this.muted = on;
    redraw();
  }

  stop() {
    this.talk(false);
    this.listen(false);
  }

  openMicrophone() {
    this.microphone?.close();
    this.microphone = new Microphone(
      (frame) => this.say(frame),
      (why) => this.cannotTalk(why),
    );
  }

  /** @param {string} why */
  cannotTalk(why) {
    this.talk(false);
    this.problem = why;
    this.settle();
  }

  /** The socket is open for as long as either half needs it. */
  settle() {
    if (this.speaker || this.microphone) this.socket ??= this.connect();
    else this.disconnect();
    redraw();
  }

  disconnect() {
    this.socket?.close();
    this.socket = null;
  }

  connect() {
    const socket = new WebSocket(location.origin.replace('http', 'ws') + this.path);
    let opened = false;
    this.sinceMarkMs = null;
    socket.binaryType = 'arraybuffer';
    socket.onopen = () => (opened = true);
    socket.onmessage = ({ data }) => (typeof data === 'string' ? this.onEvent(JSON.parse(data)) : this.speaker?.play(new Int16Array(data)));
    socket.onclose = async ({ code }) => {
      if (this.socket !== socket) return;
      this.stop();
      const why = code === NORMAL_CLOSURE ? '' : opened ? LOST : await this.whyRefused();
      if (!this.socket) this.problem = why;
      redraw();
    };
    return socket;
  }

  /** A browser hides why a handshake failed, so Rung is asked again by plain HTTP. A 400 says that it would accept. */
  async whyRefused() {
    const problem = await request(this.path).then(() => null, problemOf);
    return problem && problem.status !== 400 ? problem.detail : 'The audio socket did not open. A proxy on the way must pass WebSockets.';
  }

  /** @param {{type: string, code?: string, detail?: string}} event */
  onEvent({ type, code, detail }) {
    if (type === 'mark') {
      this.backlogMs = this.sinceMarkMs ?? 0;
      this.sinceMarkMs = null;
    } else if (type === 'error') {
      // Rung refuses a socket the floor only once, so the next try needs a new one.
      this.disconnect();
      this.cannotTalk(code === 'floor-taken' ? FLOOR_TAKEN : String(detail));
    }
  }

  /** @param {Int16Array<ArrayBuffer>} frame */
  say(frame) {
    // Silence keeps the floor, so that the phone's own tone does not come back.
    if (this.muted) frame.fill(0);
    const db = levelOf(frame);
    this.spoken.add(db);
    if (this.socket?.readyState !== WebSocket.OPEN) return;
    if (this.sinceMarkMs !== null) {
      this.sinceMarkMs += FRAME_MS;
      if (this.sinceMarkMs === MOST_MS) this.tell({ type: 'clear' });
      if (this.sinceMarkMs >= MOST_MS) return;
    }
    if (this.sending && db < QUIET_DB && this.backlogMs > AMPLE_MS) this.backlogMs -= FRAME_MS;
    else this.socket.send(frame);
    if (!this.sending) redraw();
    this.sending = true;
    if (this.sinceMarkMs === null) {
      this.sinceMarkMs = 0;
      this.tell({ type: 'mark', name: 'said' });
    }
  }

  /** @param {{type: string, name?: string}} message */
  tell(message) {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(message));
  }
}
