// Preact's hooks import it by a bare name, which needs an import map, and the page's policy allows no inline script.
// So components are functions of the shared state, or classes where they keep something of their own.
import { Component, h } from '/webjars/preact/dist/preact.module.js';
import htm from '/_static/htm/3.1.1/dist/htm.module.js';

export { Component };
export { render } from '/webjars/preact/dist/preact.module.js';

export const html = /** @type {(strings: TemplateStringsArray, ...values: unknown[]) => View} */ (htm.bind(h));

/**
 * The same component, drawn again only when a prop has changed: for large ones that read nothing else.
 * @template {object} P
 * @param {(props: P) => View} draw
 * @returns {import('preact').ComponentClass<P>}
 */
export const memo = (draw) =>
  /** @extends {Component<P>} */
  class extends Component {
    /** @param {P} next */
    shouldComponentUpdate(next) {
      return Object.entries(next).some(([name, value]) => Reflect.get(this.props, name) !== value);
    }

    render() {
      return draw(this.props);
    }
  };

/** Lets a long header wrap between its parameters. @param {string} text */
export const breakable = (text) => text.split(/(?<=;)/).map((piece, index) => (index > 0 ? [h('wbr', null), piece] : piece));

/** Joins the class names that apply. @param {unknown[]} names */
export const classes = (...names) => names.filter(Boolean).join(' ');

/** The value of the field that an event came from. @param {Event} event */
export const typed = (event) => /** @type {HTMLInputElement} */ (event.currentTarget).value;
