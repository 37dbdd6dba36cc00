import { redraw, state, toast } from '../state.js';
import { problemOf, request } from './api.js';
import { calls } from './calls.js';
import { follow, shown } from './messages.js';

/** A browser has six connections to a host. If waiting commands took them all, Bye could not be sent. */
const MOST_WAITING = 3;

/** The command that the footer shows. */
export const commands = {
  /** The last one run. @type {{command: Command, outcome: 'waiting' | 'sent' | 'done' | 'failed'} | null} */
  last: null,
  /** The one under the pointer or the keyboard's focus. @type {{command: Command, button: Element} | null} */
  pointed: null,
};

let waiting = 0;

export const footerCommand = () => (commands.pointed?.button.isConnected ? commands.pointed : commands.last)?.command;

/** Goes to all traffic if the command's messages will not belong to an open flow. @param {Command} command */
function keepInSight({ path }) {
  const [, , kind, id, action] = path.split('/');
  if (!action) return;
  const open = kind === 'calls' && shown.flows.includes(calls.byId.get(id)?.flow ?? '');
  if (shown.flows.length > 0 && !open) location.hash = '';
  else follow();
}

/** Runs a command, and gives its reply or throws a Failure. @param {Command} command */
export async function run(command) {
  const detached = waiting >= MOST_WAITING && !command.direct;
  /** @type {NonNullable<typeof commands.last>} */
  const entry = { command, outcome: 'waiting' };
  commands.last = entry;
  commands.pointed = null;
  state.failure = null;
  keepInSight(command);
  redraw();
  waiting++;
  try {
    const reply = await request(command.path + (detached ? '?async=true' : ''), {
      method: command.method ?? 'POST',
      body: command.upload ?? (command.body && JSON.stringify(command.body)),
    });
    entry.outcome = detached ? 'sent' : 'done';
    return reply;
  } catch (error) {
    entry.outcome = 'failed';
    throw error;
  } finally {
    waiting--;
    redraw();
  }
}

/** Shows a failure above the ladder. @param {unknown} error */
export function report(error) {
  const problem = problemOf(error);
  // 487 answers the user's own hang-up of a call that was still ringing.
  if (problem.sipStatus !== 487) state.failure = problem;
  redraw();
}

/** @param {string} word */
const quoted = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** The command for a POSIX shell, with neither the token nor a password in it. @param {Command} command */
export function curl({ method = 'POST', path, body, upload }) {
  const parts = ['curl'];
  if (method !== 'POST' || (!body && upload === undefined)) parts.push('-X', method);
  parts.push(...(location.hostname.startsWith('[') ? ['-g'] : []), quoted(location.origin + path));
  if (state.tokenRequired) parts.push('-H', '"Authorization: Bearer $RUNG_TOKEN"');
  if (body) parts.push('-d', quoted(JSON.stringify(body.password ? { ...body, password: 'PASSWORD' } : body)));
  if (typeof upload === 'string') parts.push('--data-raw', quoted(upload));
  else if (upload) parts.push('--data-binary', quoted(`@${upload.name || 'sound.wav'}`));
  return parts.join(' ');
}

/** @param {Command} command */
export const copyCurl = (command) => copy(curl(command), 'Copied as curl');

/** @param {string} text @param {string} done what to tell the user */
export async function copy(text, done) {
  try {
    await navigator.clipboard.writeText(text);
    toast(done);
  } catch {
    toast(copyByEvent(text) ? done : 'The browser does not allow copying');
  }
}

/** The clipboard API is missing on plain HTTP beyond localhost, which is how a server is often reached. @param {string} text */
function copyByEvent(text) {
  /** @param {ClipboardEvent} event */
  const supply = (event) => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
  };
  document.addEventListener('copy', supply);
  const copied = document.execCommand('copy');
  document.removeEventListener('copy', supply);
  return copied;
}
