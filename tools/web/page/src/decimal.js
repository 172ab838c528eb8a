// Boxes for numbers. A browser's own would drop the comma from 7,5, and give 75.

import { h } from "./dom.js";

/**
 * @param {Record<string, string | number | boolean>} attributes
 * @param {boolean} mayBeNegative A phone's keypad for decimals may have no minus.
 */
export function decimalInput(attributes, mayBeNegative) {
  return h("input", { class: "decimal", inputmode: !mayBeNegative && "decimal", autocomplete: "off", ...attributes });
}

/**
 * Takes a point or a comma as the decimal mark, and throws for anything else.
 * @param {string} typed
 */
export function decimalOf(typed) {
  const text = typed.trim();
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(text)) throw new Error(`write "${text}" without the comma, or with a point`);
  if (!/^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,2})?$/i.test(text)) throw new Error(`"${text}" is not a number`);
  return Number(text.replace(",", "."));
}
