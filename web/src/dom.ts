// Small helpers for the page. Text reaches it only as text nodes, never as markup.

/** An element of index.html. */
export function byId<T extends HTMLElement>(id: string, kind: new () => T): T {
  const found = document.getElementById(id);
  if (found instanceof kind) return found;
  throw new Error(`the page has no ${kind.name} with the id ${id}`);
}

export const box = (id: string): HTMLElement => byId(id, HTMLElement);
export const button = (id: string): HTMLButtonElement => byId(id, HTMLButtonElement);
export const input = (id: string): HTMLInputElement => byId(id, HTMLInputElement);
export const select = (id: string): HTMLSelectElement => byId(id, HTMLSelectElement);

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = "",
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

export function makeButton(
  className: string,
  onClick: () => void,
  ...children: (Node | string)[]
): HTMLButtonElement {
  const made = make("button", className, ...children);
  made.type = "button";
  made.onclick = onClick;
  return made;
}

/** A square in a warrior's colour. */
export function swatch(warrior: number): HTMLElement {
  const square = make("i", "swatch");
  square.style.background = `var(--warrior-${warrior})`;
  return square;
}

/** Text in which `backticks` mark code. */
export function withCode(text: string): (Node | string)[] {
  return text.split("`").map((part, index) => (index % 2 === 1 ? make("code", "", part) : part));
}

export function setText(node: Node, text: string): void {
  if (node.textContent !== text) node.textContent = text;
}

const numbers = new Intl.NumberFormat("en");

export const grouped = (number: number): string => numbers.format(number);

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${grouped(count)} ${count === 1 ? one : many}`;
}

/** `a`, `a and b`, `a, b and c`. Of more than `most`, the rest are counted. */
export function listed(items: string[], most = 4): string {
  const shown = items.length > most ? items.slice(0, most - 1) : items;
  const rest = shown === items ? [] : [`${grouped(items.length - shown.length)} more`];
  return new Intl.ListFormat("en-GB").format([...shown, ...rest]);
}

/** Marks each name that stands more than once with its place, which counts from 1. */
export function withoutRepeats(
  names: string[],
  mark = (name: string, place: number): string => `${name} (${place})`,
): string[] {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return names.map((name, index) => (counts.get(name) === 1 ? name : mark(name, index + 1)));
}
