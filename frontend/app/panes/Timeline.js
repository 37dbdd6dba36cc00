// Audio over time: a bar for each direction, on one axis.
import { secondsText, soundText, spanText } from '../data/timeline.js';
import { count } from '../format.js';
import { html } from '../ui.js';

/** @typedef {{start: string, ms: number, look: string, text: string, figures?: string}} Block */

/** @param {Span} span @returns {Block} */
const spanBlock = (span) => ({
  ...span,
  look: `${span.state}${span.early ? ' early' : ''}${span.impaired ? ' impaired' : ''}`,
  text: spanText(span),
  figures: [count(span.packets, 'packet'), span.lost > 0 && `${span.lost} lost`, span.peer].filter(Boolean).join(', '),
});

/** @param {Sound} sound @returns {Block} */
const soundBlock = (sound) => ({ ...sound, look: sound.kind === 'speech' ? 'speech' : 'tone', text: soundText(sound.kind) });

/** @param {{timeline: Timeline | null | undefined}} props */
export const AudioTimeline = ({ timeline }) =>
  timeline && html`<${Timeline} bars=${[['Received', timeline.received], ['Sent', timeline.sent]]} sounds=${timeline.sounds} />`;

/**
 * `axis` is all that the axis must hold, so that several timelines line up.
 * @param {{bars: [string, Span[]][], sounds?: Sound[] | null, axis?: Span[]}} props
 */
export function Timeline({ bars, sounds, axis }) {
  const spans = bars.flatMap(([, row]) => row);
  if (spans.length === 0) return null;
  const start = Math.min(...(axis ?? spans).map((span) => Date.parse(span.start)));
  const total = Math.max(1, ...(axis ?? spans).map((span) => Date.parse(span.start) + span.ms - start));
  /** @param {Block} block */
  const draw = ({ start: from, ms, look, text, figures }) => {
    const offset = Date.parse(from) - start;
    return html`<rect class=${look} x="${(100 * offset) / total}%" width="${(100 * ms) / total}%" height="100%">
      <title>${secondsText(offset)} to ${secondsText(offset + ms)}: ${text}. ${figures}</title>
    </rect>`;
  };
  const rows = bars.map(([name, row]) => ({ name, blocks: row.map(spanBlock) }));
  if (sounds?.length) rows.push({ name: 'Sounds', blocks: sounds.map(soundBlock) });
  const key = new Map(rows.flatMap(({ blocks }) => blocks.map(({ text, look }) => [text, look])));
  return html`<figure class="timeline">
    ${rows.map(
      ({ name, blocks }) => html`<span>${name}</span>
        <svg role="img" aria-label="${name}: ${blocks.map(({ text, ms }) => `${text} for ${secondsText(ms)}`).join('; ')}">${blocks.map(draw)}</svg>`,
    )}
    <figcaption>
      ${[...key].map(([text, classes]) => html`<span><svg aria-hidden="true"><rect class=${classes} width="100%" height="100%" /></svg>${text}</span>`)}
      <time>${secondsText(total)}</time>
    </figcaption>
  </figure>`;
}
