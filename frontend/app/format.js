const NUMBERS = new Intl.NumberFormat('en', { maximumFractionDigits: 1 });
const CLOCK = new Intl.DateTimeFormat('en-GB', { timeStyle: 'medium' });
const DAY = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short' });
const DATE = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium' });

/** @param {number} value */
export const number = (value) => NUMBERS.format(value);

/** @param {number} n @param {string} noun */
export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? '' : 's'}`;

/** @param {number} bytes */
export const size = (bytes) => (bytes < 1e6 ? `${number(bytes / 1e3)} kB` : `${number(bytes / 1e6)} MB`);

/** @param {number} length in seconds */
export function duration(length) {
  if (length < 1) return `${Math.max(0, Math.round(length * 1000))} ms`;
  if (length < 120) return `${number(length)} s`;
  if (length < 7200) return `${Math.floor(length / 60)} min ${Math.floor(length % 60)} s`;
  return length < 172_800 ? `${number(length / 3600)} h` : `${number(length / 86_400)} days`;
}

/** A duration as one would type it: the API gives 5m as `300s`. @param {string} given */
export function asTyped(given) {
  const length = Number(/^(\d+)s$/.exec(given)?.[1]);
  return length % 3600 === 0 ? `${length / 3600}h` : length % 60 === 0 ? `${length / 60}m` : given;
}

/** The local time of day, with the date unless it is today, and the year unless it is this one. @param {string} time */
export function clock(time) {
  const date = new Date(time);
  const now = new Date();
  const day = date.getFullYear() === now.getFullYear() ? DAY : DATE;
  return (date.toDateString() === now.toDateString() ? '' : `${day.format(date)} `) + CLOCK.format(date);
}

/** The local time of day, to the millisecond. @param {string} time */
export const timeOfDay = (time) => `${CLOCK.format(new Date(time))}.${time.slice(20, -1).padEnd(3, '0').slice(0, 3)}`;

/** Seconds since 1970, with the microseconds that Date drops. @param {string} time */
export const seconds = (time) => Date.parse(`${time.slice(0, 19)}Z`) / 1000 + Number(`0${time.slice(19, -1)}`);

/** Such as 61:05. @param {number} length in seconds */
export function minutes(length) {
  const whole = Math.max(0, Math.floor(length));
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, '0')}`;
}

/** Minutes and seconds since then. @param {string} time */
export const elapsed = (time) => minutes(Date.now() / 1000 - seconds(time));

/** The part of a URI that people call it by. @param {string | null | undefined} uri */
export const user = (uri) => (uri ?? '?').replace(/^(sips?|tel):/i, '').replace(/[@;].*/s, '');

/** @param {string} name such as `no-response` */
export const words = (name) => name.replaceAll('-', ' ');

/** Shows control characters and direction overrides, which could hide or reorder a peer's text. @param {string} text */
export const visible = (text) =>
  text.replace(/\r(?!\n)|(?![\t\r\n])[\p{Cc}\p{Bidi_Control}]/gu, (char) => {
    const code = char.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : `<U+${code.toString(16).toUpperCase().padStart(4, '0')}>`;
  });

/** One line of at most that many characters. @param {string} text @param {number} most */
export function clip(text, most) {
  const line = visible(text.slice(0, most + 1));
  return line.length > most ? `${line.slice(0, Math.max(1, most - 1))}…` : line;
}

/** @param {Fields} message */
export const startLine = (message) => /[^\r\n]+/.exec(message.raw)?.[0] ?? '';

/** What a message is called: its method or its status. @param {Fields} message */
export function title(message) {
  if (message.kind === 'malformed') return `malformed: ${startLine(message)}`;
  return message.kind === 'request' ? String(message.method) : `${message.status} ${message.reason ?? ''}`.trim();
}

/** Who sent a message, and who received it. @param {Message} message @returns {[string, string]} */
export function ends(message) {
  if (!message.local || !message.remote) return [message.src, message.dst];
  const ours = message.phone ?? message.local;
  return message.direction === 'out' ? [ours, message.remote] : [message.remote, ours];
}
