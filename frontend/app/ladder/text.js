// Fits text to a width, which SVG does not do by itself.
import { visible } from '../format.js';

const pen = /** @type {CanvasRenderingContext2D} */ (document.createElement('canvas').getContext('2d'));

/** The sizes and weights in ladder.css. */
const FONTS = { label: ['600 12px', '--mono'], name: ['600 13px', '--sans'], small: ['500 11px', '--sans'] };

/** @typedef {keyof typeof FONTS} Font */

/** @type {Map<Font, string>} */
const resolved = new Map();

/** @param {string} text @param {Font} font */
export function widthOf(text, font) {
  const [size, family] = FONTS[font];
  if (!resolved.has(font)) resolved.set(font, `${size} ${getComputedStyle(document.body).getPropertyValue(family)}`);
  pen.font = String(resolved.get(font));
  return pen.measureText(text).width;
}

/** As much of the text as fits, but never less than `least` characters. @param {string} whole @param {number} room @param {Font} font */
export function fit(whole, room, font, least = 1) {
  const text = visible(whole);
  const width = widthOf(text, font);
  if (width <= room || text.length <= least) return text;
  let length = Math.floor((text.length * room) / width);
  while (length > least && widthOf(`${text.slice(0, length)}…`, font) > room) length--;
  return `${text.slice(0, Math.max(least, length))}…`;
}
