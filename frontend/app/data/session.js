import { redraw, state } from '../state.js';
import { read, request } from './api.js';

const PATH = '/api/session';

/** @param {{tokenRequired: boolean, signedIn: boolean}} session */
function adopt({ tokenRequired, signedIn }) {
  state.tokenRequired = tokenRequired;
  state.session = signedIn ? 'signed-in' : 'signed-out';
  redraw();
}

/** Tells whether Rung answers and lets us in. */
export async function checkSession() {
  const session = await read(PATH);
  if (session) adopt(session);
  return Boolean(session?.signedIn);
}

/** Trades the token for a cookie, so that the page never keeps it. @param {string} token */
export async function signIn(token) {
  adopt(await request(PATH, { method: 'POST', body: JSON.stringify({ token: token.trim() }) }));
  state.failure = null;
}

export async function signOut() {
  adopt(await request(PATH, { method: 'DELETE' }));
}
