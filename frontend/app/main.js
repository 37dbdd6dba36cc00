import { App } from './App.js';
import { followRoute, takeToken } from './data/route.js';
import { checkSession } from './data/session.js';
import { connect, keepCurrent } from './data/socket.js';
import { keepFocus, noteFocus } from './focus.js';
import { onKey } from './keys.js';
import { keepStill, onRedraw, redraw, state } from './state.js';
import { applyTheme } from './theme.js';
import { html, render } from './ui.js';

const root = /** @type {HTMLElement} */ (document.getElementById('root'));

async function enter() {
  await takeToken();
  if (state.session === 'unknown') await checkSession();
  if (state.session !== 'signed-in') return;
  followRoute();
  if (state.link !== 'flooded') connect();
}

applyTheme();
onRedraw(() => {
  render(html`<${App} onSignedIn=${enter} />`, root);
  keepFocus();
});
addEventListener('focusin', noteFocus);
addEventListener('hashchange', enter);
addEventListener('keydown', onKey);
addEventListener('pointerdown', () => keepStill(true));
addEventListener('pointerup', () => keepStill(false));
redraw();
await enter();
keepCurrent();
