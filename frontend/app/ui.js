// Preact's hooks import it by a bare name, which needs an import map, and the page's policy allows no inline script.
// So components are functions of the shared state, or classes where they keep something of their own.
import { h } from '/webjars/preact/dist/preact.module.js';
import htm from '/_static/htm/3.1.1/dist/htm.module.js';

export { Component, render } from '/webjars/preact/dist/preact.module.js';

export const html = /** @type {(strings: TemplateStringsArray, ...values: unknown[]) => View} */ (htm.bind(h));

/** Joins the class names that apply. @param {unknown[]} names */
export const classes = (...names) => names.filter(Boolean).join(' ');

/** The value of the field that an event came from. @param {Event} event */
export const typed = (event) => /** @type {HTMLInputElement} */ (event.currentTarget).value;
