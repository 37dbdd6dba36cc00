import { redraw, saved } from './state.js';

const system = matchMedia('(prefers-color-scheme: dark)');
let chosen = saved.get('theme') ?? '';

export const isDark = () => (chosen ? chosen === 'dark' : system.matches);

export function applyTheme() {
  document.documentElement.dataset.theme = chosen;
  redraw();
}

/** Choosing what the system has goes back to following the system. */
export function toggleTheme() {
  const dark = !isDark();
  chosen = dark === system.matches ? '' : dark ? 'dark' : 'light';
  saved.set('theme', chosen);
  applyTheme();
}

system.addEventListener('change', redraw);
