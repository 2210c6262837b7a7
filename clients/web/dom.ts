// Text only ever goes into the page as text.

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function make(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/** Leaves text that is the same alone, so that it can be selected and is announced only once. */
export function setText(id: string, text: string): void {
  const element = byId(id);
  if (element.textContent !== text) element.textContent = text;
}

export function numberOptions(select: HTMLSelectElement, count: number, chosen: number): void {
  select.replaceChildren(...Array.from({ length: count }, (_, i) => new Option(`${i}`)));
  select.selectedIndex = chosen;
}

export function decibels(power: number): number {
  return 10 * Math.log10(power);
}

export function fixed(value: number, digits = 1): string {
  return value.toFixed(digits).replace('Infinity', '∞').replace('-', '−');
}
