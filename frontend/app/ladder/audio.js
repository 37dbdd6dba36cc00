import { troubleIn } from '../data/timeline.js';
import { count, number } from '../format.js';

/** @typedef {import('./arrows.js').Arrow} Arrow */
/** @typedef {{from: string, to: string, call: Call, parts: string[], health: 'good' | 'poor' | 'none'}} Band */

const POOR_LOSS = 0.03;

/** @param {number} lost @param {number} of */
export const lossText = (lost, of) => `${lost > 0 && lost / of < 0.001 ? '<0.1' : number((100 * lost) / Math.max(1, of))}% lost`;

/** @param {AudioFigures} audio */
const codec = (audio) => `${audio.codec}${audio.srtp ? ' SRTP' : ''}`;

/**
 * What the timeline shows comes before the totals, which can hide it.
 * @param {AudioFigures} audio @param {ReturnType<typeof troubleIn>} trouble @param {string[]} totals @param {number} loss
 * @returns {Pick<Band, 'parts' | 'health'>}
 */
function judged(audio, trouble, totals, loss) {
  if (trouble?.health === 'none') return { health: 'none', parts: [codec(audio), trouble.text] };
  if (trouble && loss <= POOR_LOSS) return { health: 'poor', parts: [codec(audio), trouble.text, ...totals] };
  return { health: loss > POOR_LOSS ? 'poor' : 'good', parts: [codec(audio), ...totals] };
}

/** @param {Call} call @param {AudioFigures} audio @param {string} from @returns {Band} */
function received(call, audio, from) {
  const { packetsReceived: packets, packetsLost: lost } = audio;
  const band = { from, to: call.phone, call };
  const trouble = troubleIn(audio.timeline?.received);
  if (packets === 0 && trouble?.text !== 'unusable') return { ...band, health: 'none', parts: [codec(audio), 'no packets'] };
  const quiet = !audio.heard ? ['silent'] : audio.heardAfterAnswer === false ? ['early media'] : [];
  const parts = [lossText(lost, packets + lost), ...quiet, count(packets, 'packet')];
  return { ...band, ...judged(audio, trouble, parts, lost / (packets + lost)) };
}

/** Only the peer's RTCP can tell what became of the packets we sent. @param {Call} call @param {AudioFigures} audio @param {string} to @returns {Band} */
function sent(call, audio, to) {
  const { packetsSent: packets, remotePacketsLost: lost } = audio;
  const band = { from: call.phone, to, call };
  if (packets === 0) return { ...band, health: 'none', parts: [codec(audio), 'no packets'] };
  const parts = [lost == null ? 'loss unknown' : lossText(lost, packets), count(packets, 'packet')];
  return { ...band, ...judged(audio, troubleIn(audio.timeline?.sent), parts, (lost ?? 0) / packets) };
}

/** Whether `one` sends its RTP straight to `other`. @param {Call} one @param {Call} other */
function sendsTo(one, other) {
  const [target, socket] = [one.audio?.remote, other.audio?.local];
  return Boolean(target && socket) && target === socket;
}

/** The arrow after which a call's audio is drawn: the ACK of its answer, or what began early media. @param {Call} call @param {Arrow[]} arrows */
function startOf(call, arrows) {
  const own = arrows.filter(({ from, to }) => from === call.phone || to === call.phone);
  const answer = own.find(({ message }) => message.method === 'INVITE' && Math.floor((message.status ?? 0) / 100) === 2);
  if (!answer) return own.find(({ message }) => message.method === 'INVITE' && (message.status ?? 999) < 200 && message.body);
  return own.find(({ message }) => message.method === 'ACK' && message.cseq === answer.message.cseq) ?? answer;
}

/**
 * A band for each direction of each call's audio, by the arrow that it follows.
 * @param {Arrow[]} arrows
 * @param {Call[]} calls
 */
export function bandsOf(arrows, calls) {
  /** @type {Map<string | null, Arrow[]>} */
  const byFlow = new Map(calls.filter((call) => call.audio?.codec).map((call) => [call.flow, []]));
  for (const arrow of arrows) byFlow.get(arrow.message.flow)?.push(arrow);
  const started = calls.flatMap((call) => {
    const start = startOf(call, byFlow.get(call.flow) ?? []);
    return start && call.audio?.codec ? [{ call, audio: call.audio, start }] : [];
  });
  /** @type {Map<Arrow, Band[]>} */
  const bands = new Map();
  for (const { call, audio, start } of started) {
    const partner = started.find((other) => other.call !== call && other.call.flow === call.flow && sendsTo(other.call, call) && sendsTo(call, other.call));
    const peer = start.from === call.phone ? start.to : start.from;
    // Between two of our phones each direction is drawn once, from the figures of the one that receives it.
    const after = partner && partner.start.message.seq > start.message.seq ? partner.start : start;
    const own = partner ? [received(call, audio, partner.call.phone)] : [sent(call, audio, peer), received(call, audio, peer)];
    const others = bands.get(after) ?? [];
    bands.set(after, call.direction === 'incoming' ? [...own, ...others] : [...others, ...own]);
  }
  return bands;
}
