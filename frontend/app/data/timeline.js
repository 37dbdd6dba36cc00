// What a call's audio timeline says, in words.
import { number, words } from '../format.js';

/** @param {number} lost @param {number} of */
export const lossText = (lost, of) => `${lost > 0 && lost / of < 0.001 ? '<0.1' : number((100 * lost) / Math.max(1, of))}% lost`;

/** @param {number} ms */
export const secondsText = (ms) => `${number(ms / 1000)} s`;

/** Such as "early, flowing" or "rejected (wrong codec)". @param {Span} span */
export function spanText(span) {
  const cause = span.state === 'rejected' && span.ignored ? ` (${words(span.ignored.cause)})` : '';
  return `${span.early ? 'early media, ' : ''}${words(span.state)}${cause}${span.impaired ? ', poor' : ''}`;
}

/** @type {Record<string, string>} */
const SOUND_NAMES = { busy: 'busy tone', congestion: 'congestion tone', sit: 'special information tone', fax: 'fax tone' };

/** @param {string} kind */
export const soundText = (kind) => SOUND_NAMES[kind] ?? kind;

/** With its scale, since scores on the two cannot be compared. @param {{mos: number | null, mosScale: string | null}} figures */
export const mosText = ({ mos, mosScale }) => mos != null && `MOS ${mos.toFixed(1)}${mosScale ? ` (${mosScale})` : ''}`;
