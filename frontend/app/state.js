// What the whole page is drawn from. Change it, then call redraw().

const TRAFFIC_REDRAW_MS = 100;
const LONGEST_CLICK_MS = 400;

export const state = {
  /** @type {'unknown' | 'signed-out' | 'signed-in'} */
  session: 'unknown',
  tokenRequired: false,
  /** @type {'connecting' | 'live' | 'flooded' | 'offline'} */
  link: 'connecting',
  /** Set once a message has gone unrecorded. @type {{unrecorded: number, reason?: string | null} | null} */
  recording: null,
  /** @type {Pane | null} */
  pane: null,
  /** The last failure, until it is dismissed or another command runs. @type {Problem | null} */
  failure: null,
  toast: '',
};

let draw = () => {};
let frame = 0;
let timer = 0;
let stillUntil = 0;

/** @param {() => void} action */
export function onRedraw(action) {
  draw = action;
}

export function redraw() {
  frame ||= requestAnimationFrame(() => {
    frame = 0;
    if (performance.now() < stillUntil) redraw();
    else draw();
  });
}

/** Keeps the page still during a click, so that traffic does not take away what was pressed. @param {boolean} pressed */
export function keepStill(pressed) {
  stillUntil = pressed ? performance.now() + LONGEST_CLICK_MS : 0;
}

/** For changes that traffic brings: the first is drawn at once, and a stream of them ten times a second. */
export const redrawSoon = throttled(redraw, TRAFFIC_REDRAW_MS);

/** @param {Pane | null} pane */
export function openPane(pane) {
  state.pane = pane;
  redraw();
}

/** @param {string} text */
export function toast(text) {
  state.toast = text;
  clearTimeout(timer);
  timer = setTimeout(() => {
    state.toast = '';
    redraw();
  }, 2000);
  redraw();
}

/**
 * Runs the action at once, and then, however often it is asked for, with a rest between runs.
 * @param {() => unknown} action
 * @param {number} restMs
 */
export function throttled(action, restMs) {
  let busy = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (busy) return;
    busy = true;
    try {
      while (wanted) {
        wanted = false;
        await action();
        await new Promise((resolve) => setTimeout(resolve, restMs));
      }
    } finally {
      busy = false;
    }
  };
}

/** A choice that outlives the page. A browser may forbid storage, and then it does not. */
export const saved = {
  /** @param {string} key */
  get(key) {
    try {
      return localStorage.getItem(`rung.${key}`);
    } catch {
      return null;
    }
  },
  /** @param {string} key @param {string} value */
  set(key, value) {
    try {
      localStorage.setItem(`rung.${key}`, value);
    } catch {
      // The choice still holds until the page is closed.
    }
  },
};
