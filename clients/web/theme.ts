import { byId } from './dom.js';

export type Colour =
  'card' | 'text' | 'faint' | 'grid' | 'mrc' | 'zf' | 'mmse' | 'chosen' | 'plain';

export const FONT = '11px system-ui, sans-serif';

const known = new Map<Colour, string>();

/** As style.css has it for the present theme. */
export function colour(name: Colour): string {
  if (!known.has(name))
    known.set(name, getComputedStyle(document.body).getPropertyValue(`--${name}`));
  return known.get(name)!;
}

/** Follows the system until the button is pressed. */
export function watchTheme(onChange: () => void): void {
  const { dataset } = document.documentElement;
  const system = matchMedia('(prefers-color-scheme: dark)');
  const apply = (): void => {
    dataset.theme = localStorage.getItem('theme') ?? (system.matches ? 'dark' : 'light');
    byId('theme').textContent = dataset.theme === 'dark' ? 'Light' : 'Dark';
    known.clear();
    onChange();
  };
  system.onchange = apply;
  byId('theme').onclick = () => {
    localStorage.setItem('theme', dataset.theme === 'dark' ? 'light' : 'dark');
    apply();
  };
  apply();
}
