// Finding and making elements. Names reach a page only as text, never as HTML.

/**
 * The element of the page that has this id and type.
 * @template {HTMLElement} Type
 * @param {string} id
 * @param {new () => Type} type
 */
export function elementOf(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`The page has no ${type.name} #${id}.`);
  return element;
}

/** @param {string} id */
export const byId = (id) => elementOf(id, HTMLElement);

/**
 * The JSON in the element that has this id.
 * @param {string} id
 * @returns {unknown}
 */
export const jsonIn = (id) => JSON.parse(byId(id).textContent);

/**
 * @param {Node} node
 * @param {string} text
 */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/**
 * Adds a new element as the last child of `parent`.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Element} parent
 * @param {Tag} tag
 */
export function append(parent, tag, className = "", text = "") {
  const element = parent.appendChild(document.createElement(tag));
  if (className) element.className = className;
  element.textContent = text;
  return element;
}

/**
 * @param {string} href
 * @param {string} textContent
 */
export const link = (href, textContent) =>
  Object.assign(document.createElement("a"), { href, textContent });
