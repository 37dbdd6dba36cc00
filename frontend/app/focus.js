// A control that goes away when it is used would leave the keyboard at the top of the page.

/** The focused element and those around it, innermost first. @type {HTMLElement[]} */
let path = [];
/** Where the keyboard was before it went into the pane. @type {HTMLElement | null} */
let opener = null;

/** @param {FocusEvent} event */
export function noteFocus(event) {
  path = event.composedPath().filter((each) => each instanceof HTMLElement);
  if (!path[0]?.closest('.pane')) opener = path[0];
}

/** Call it after each drawing. */
export function keepFocus() {
  const [lost] = path;
  if (!lost || lost.isConnected || document.activeElement !== document.body) return;
  const inPane = path.some((each) => each.matches('.pane'));
  const around = path.find((each) => each.isConnected && each.matches('[tabindex]'));
  const next = (lost.id && document.getElementById(lost.id)) || around || (inPane && opener?.isConnected && opener);
  if (next) next.focus({ preventScroll: true });
  else focusLadder();
}

export function focusLadder() {
  /** @type {HTMLElement | null} */ (document.getElementById('ladder') ?? document.querySelector('.stage'))?.focus();
}
