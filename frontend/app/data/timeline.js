// What a call's audio timeline says, in words.
import { number, words } from '../format.js';

/** A shorter gap is the time that audio takes to start or to move. */
const GAP_MS = 1500;

/** @param {Span} span */
const fails = (span) => span.state === 'missing' || span.state === 'rejected';

/** @param {number} ms */
export const secondsText = (ms) => `${number(ms / 1000)} s`;

/** Such as "early, flowing" or "rejected (wrong codec)". @param {Span} span */
export function spanText(span) {
  const cause = span.state === 'rejected' && span.ignored ? ` (${words(span.ignored.cause)})` : '';
  return `${span.early ? 'early media, ' : ''}${words(span.state)}${cause}${span.impaired ? ', poor' : ''}`;
}

/**
 * The worst that has happened to one direction since the answer; null if nothing has.
 * @param {Span[] | undefined} spans
 * @returns {{health: 'poor' | 'none', text: string} | null}
 */
export function troubleIn(spans) {
  const judged = (spans ?? []).filter((span) => !span.early && span.state !== 'on-hold');
  const last = judged.at(-1);
  if (last && fails(last) && last.ms >= GAP_MS) {
    const before = judged.some((span) => !fails(span));
    return { health: 'none', text: last.state === 'rejected' ? 'unusable' : before ? 'stopped' : 'none got through' };
  }
  if (judged.some((span) => fails(span) && span.ms >= 2 * GAP_MS)) return { health: 'poor', text: 'gaps' };
  return judged.some((span) => span.impaired && span.ms >= GAP_MS) ? { health: 'poor', text: 'rough' } : null;
}
