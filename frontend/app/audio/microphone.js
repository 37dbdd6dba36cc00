import { saved } from '../state.js';
import { FRAME_MS, RATE } from './pcm.js';

/** @type {Record<string, string>} */
const REFUSALS = {
  NotAllowedError: 'The microphone was refused. Allow it for this page, beside the address bar, and for the browser in the system’s settings.',
  NotFoundError: 'The browser finds no microphone. Connect one, and press Talk again.',
  NotReadableError: 'The microphone cannot be opened. Another program may be using it.',
};
const INSECURE = 'A browser gives the microphone only to a page on localhost or HTTPS. Open Rung that way to talk; Listen works here.';

/** Whether the browser cancels echo and evens the level. Loudspeakers need it, and it may spoil a steady note. */
export const cleaning = { on: saved.get('microphone') !== 'raw' };

export class Microphone {
  /** @type {MediaStream | undefined} */
  stream;
  /** @type {AudioContext | undefined} */
  context;
  closed = false;

  /** @param {(frame: Int16Array<ArrayBuffer>) => void} onFrame @param {(why: string) => void} onFailure */
  constructor(onFrame, onFailure) {
    /** @param {string} why */
    const fail = (why) => this.closed || onFailure(why);
    this.open(onFrame, fail).catch((error) =>
      fail(isSecureContext ? (REFUSALS[error.name] ?? `The microphone failed: ${error.message}`) : INSECURE),
    );
  }

  /** @param {(frame: Int16Array<ArrayBuffer>) => void} onFrame @param {(why: string) => void} fail */
  async open(onFrame, fail) {
    const { on } = cleaning;
    this.stream = await navigator.mediaDevices.getUserMedia({ audio: { echoCancellation: on, noiseSuppression: false, autoGainControl: on } });
    // Talk may have ended while the browser was asking.
    if (this.closed) return this.close();
    this.stream.getTracks()[0].onended = () => fail('The microphone was unplugged, or its permission withdrawn.');
    // At the device's own rate, since Firefox connects a microphone to no other.
    const context = (this.context = new AudioContext());
    await context.audioWorklet.addModule(new URL('capture.worklet.js', import.meta.url));
    if (this.closed) return;
    const capture = new AudioWorkletNode(context, 'capture', {
      numberOfOutputs: 0,
      channelCount: 1,
      channelCountMode: 'explicit',
      processorOptions: { rate: RATE, samples: (RATE * FRAME_MS) / 1000 },
    });
    capture.port.onmessage = ({ data }) => this.closed || onFrame(data);
    context.createMediaStreamSource(this.stream).connect(capture);
  }

  close() {
    this.closed = true;
    this.stream?.getTracks().forEach((track) => track.stop());
    this.context?.close();
    this.context = undefined;
  }
}
