// Builds elements. Strings only ever become text nodes, so no name can be markup.

/** @typedef {Node | string | boolean | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean>} attributes False leaves one out.
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...present(children));
  return element;
}

/** @param {Child[]} children */
function present(children) {
  return children.flatMap((child) => (child && child !== true ? [child] : []));
}

/**
 * Replaces the children. The focus, open details, sideways scrolling and whatever was being typed
 * move to the new elements with the same `data-key`.
 * @param {Element} parent
 * @param {Child[]} children
 */
export function redraw(parent, ...children) {
  const keyed = () => [...parent.querySelectorAll("[data-key]")].filter((each) => each instanceof HTMLElement);
  const before = new Map(keyed().map((each) => [each.dataset.key, { old: each, left: each.scrollLeft }]));
  const focused = document.activeElement;
  parent.replaceChildren(...present(children));
  for (const element of keyed()) {
    const { old, left = 0 } = before.get(element.dataset.key) ?? {};
    if (old instanceof HTMLInputElement && element instanceof HTMLInputElement) {
      // A draft gives way to a value that has come from elsewhere.
      if (old.value !== old.defaultValue && old.defaultValue === element.defaultValue) element.value = old.value;
      element.checked = old.checked;
    }
    if (old instanceof HTMLDetailsElement && element instanceof HTMLDetailsElement) element.open = old.open;
    if (left > 0) element.scrollLeft = left;
    if (old === focused) element.focus({ preventScroll: true });
  }
}

/**
 * A name, kept from turning the text around it if it is written from right to left.
 * @param {string} text
 */
export function name(text) {
  return h("bdi", {}, text);
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 * @param {string} hint
 */
export function field(label, control, hint = "") {
  const isBox = control instanceof HTMLInputElement && ["checkbox", "radio"].includes(control.type);
  const words = h("span", {}, label, hint && h("small", {}, hint));
  return isBox ? h("label", { class: "box" }, control, words) : h("label", { class: "field" }, words, control);
}

/**
 * @param {string} label What the table holds, for screen readers.
 * @param {Child[]} headings False leaves a column out.
 * @param {Child[][]} rows The first cell of each heads it.
 * @param {string} style
 */
export function table(label, headings, rows, style = "") {
  /** @param {Child[]} cells */
  const row = (cells) =>
    h(
      "tr",
      {},
      ...cells.map((cell, column) => {
        const heading = headings[column];
        if (heading === false) return false;
        if (cell instanceof HTMLTableCellElement) return cell;
        if (column === 0) return h("th", { scope: "row" }, cell);
        return h("td", { "data-label": typeof heading === "string" && heading }, cell);
      }),
    );
  const head = h("tr", {}, ...headings.map((heading) => heading !== false && h("th", { scope: "col" }, heading)));
  return h(
    "div",
    { class: "scroll", role: "region", tabindex: 0, "aria-label": label, "data-key": label },
    h("table", { class: style }, h("thead", {}, head), h("tbody", {}, ...rows.map(row))),
  );
}

/**
 * Asks in a dialog, and returns whether the user agreed.
 * @param {Child} question
 * @param {string} detail
 * @param {string} verb
 * @returns {Promise<boolean>}
 */
export function confirmed(question, detail, verb) {
  const [cancel, agree] = [h("button", { autofocus: true }, "Cancel"), h("button", { class: "primary" }, verb)];
  const dialog = h(
    "dialog",
    { "aria-labelledby": "question" },
    h("h2", { id: "question" }, question),
    h("p", {}, detail),
    h("div", { class: "actions" }, cancel, agree),
  );
  document.body.append(dialog);
  dialog.showModal();
  for (const button of [cancel, agree]) {
    button.onclick = () => {
      dialog.close(button === agree ? "yes" : "");
    };
  }
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    };
  });
}
