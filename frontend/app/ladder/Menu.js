import { html } from '../ui.js';

/** @param {{id: string, label: string, children: View}} props */
export const Menu = ({ id, label, children }) =>
  html`<button class="quiet" popovertarget=${id}>${label}</button>
    <div id=${id} class="menu" popover="auto">${children}</div>`;

/** An entry that closes its menu. @param {{press: () => unknown, children: View}} props */
export function Item({ press, children }) {
  /** @param {MouseEvent} event */
  const click = (event) => {
    /** @type {HTMLElement | null} */ (/** @type {Element} */ (event.currentTarget).closest('.menu'))?.hidePopover();
    press();
  };
  return html`<button onClick=${click}>${children}</button>`;
}

/** A tick, or one of a `group` of choices. @param {{on: boolean, change: () => void, group?: string, children: View}} props */
export const Option = ({ on, change, group, children }) =>
  html`<label class="tick"><input type=${group ? 'radio' : 'checkbox'} name=${group} checked=${on} onChange=${change} />${children}</label>`;
