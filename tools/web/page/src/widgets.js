// The parts that every view uses: live data, notices, buttons and paging.

/** @import { Child } from "./dom.js" */
/** @import { Change } from "../types" */
import { ApiError, download } from "./api.js";
import { field, h, redraw } from "./dom.js";
import { wordAll } from "./messages.js";
import { grouped, sentence } from "./words.js";

/**
 * @param {"note" | "done" | "warning" | "error"} kind
 * @param {Child[]} children
 */
export function notice(kind, ...children) {
  return h("p", { class: `notice ${kind}`, role: kind === "error" && "alert" }, ...children);
}

/** @param {unknown} error */
export function errorNotice(error) {
  if (error instanceof ApiError && error.code === 401) dispatchEvent(new Event("unauthenticated"));
  return notice("error", sentence(error instanceof Error ? error.message : String(error)));
}

/** @param {Change | null | undefined} change */
export function changeNotices(change) {
  if (!change) return [];
  const lines = wordAll(change.messages, change.lines).map((line) => h("li", {}, sentence(line)));
  return [
    lines.length > 0 && h("ul", { class: "lines" }, ...lines),
    ...wordAll(change.warningMessages, change.warnings).map((warning) => notice("warning", sentence(warning))),
  ];
}

/** Where the outcome of an action is shown, and read out. */
export function outcomeArea() {
  return h("div", { class: "outcome", "aria-live": "polite" });
}

/**
 * Returns a handler that runs `work`, one at a time, and shows what it returns or throws.
 * @param {Element} outcome
 * @param {() => Promise<Child[] | undefined>} work
 */
export function action(outcome, work) {
  let isBusy = false;
  return async (/** @type {Event} */ event) => {
    event.preventDefault();
    // The second half of a double click could land on what the first has brought.
    if (isBusy || (event instanceof MouseEvent && event.detail > 1)) return;
    isBusy = true;
    const source = event.currentTarget instanceof Element ? event.currentTarget : null;
    source?.setAttribute("aria-busy", "true");
    try {
      redraw(outcome, ...((await work()) ?? []));
    } catch (error) {
      redraw(outcome, errorNotice(error));
      outcome.scrollIntoView({ block: "nearest" });
    }
    source?.removeAttribute("aria-busy");
    isBusy = false;
  };
}

/**
 * @param {string} label
 * @param {(event: Event) => unknown} handler
 * @param {Record<string, string | boolean>} attributes
 */
export function button(label, handler, attributes = {}) {
  const element = h("button", { type: "button", "data-key": label, ...attributes }, label);
  element.onclick = handler;
  return element;
}

/**
 * A button for each format of one of a study's tables.
 * @param {string} id
 * @param {"matching" | "sheet" | "rewards" | "links"} kind
 * @param {string} label
 * @param {Element} outcome
 * @param {Record<string, string>} query
 */
export function downloadButtons(id, kind, label, outcome, query = {}) {
  const formats = ["xlsx", "csv"].map((ending) => {
    const save = action(outcome, async () => {
      await download(id, `${kind}.${ending}`, { ...query, table: `TABLE_${kind.toUpperCase()}` });
      return [];
    });
    return button(ending === "csv" ? "CSV" : "Excel", save, {
      "aria-label": `${label} as ${ending === "csv" ? "CSV" : "Excel"}`,
    });
  });
  return h("span", { class: "group" }, h("span", {}, label), ...formats);
}

/**
 * Keeps an element up to date, while the tab is visible and until `signal` is aborted.
 * @template Data
 * @param {AbortSignal} signal
 * @param {() => Promise<Data>} load
 * @param {(data: Data) => Child[]} draw Called only if the data have changed.
 * @param {number} seconds Between two loads.
 */
export function live(signal, load, draw, seconds = 2) {
  const [trouble, content] = [h("div"), h("div", {}, h("p", { class: "quiet" }, "Loading…"))];
  let [drawn, failed, newest, timer, changesInARow] = ["", "", 0, 0, 0];
  async function refresh() {
    const turn = ++newest;
    const isCurrent = () => turn === newest && !signal.aborted;
    clearTimeout(timer);
    try {
      const data = await load();
      if (!isCurrent()) return;
      failed = "";
      redraw(trouble);
      const text = JSON.stringify(data);
      changesInARow = text === drawn ? 0 : changesInARow + 1;
      if (text !== drawn) redraw(content, ...draw(data));
      drawn = text;
    } catch (error) {
      if (!isCurrent()) return;
      if (failed !== String(error)) redraw(trouble, errorNotice(error));
      failed = String(error);
      // What was shown stays only through an outage.
      if (!drawn || (error instanceof ApiError && [401, 404].includes(error.code))) {
        drawn = "";
        redraw(content);
      }
    }
    // A study that never rests has a simulator at work, and nobody reads that fast.
    timer = window.setTimeout(refreshIfVisible, seconds * (changesInARow > 3 ? 3000 : 1000));
  }
  function refreshIfVisible() {
    if (!document.hidden && !signal.aborted) void refresh();
  }
  document.addEventListener("visibilitychange", refreshIfVisible, { signal });
  void refresh();
  const refreshForUser = () => {
    changesInARow = 0;
    return refresh();
  };
  return { element: h("div", {}, trouble, content), refresh: refreshForUser };
}

/** Which rows of a long table are shown. */
export class Pager {
  offset = 0;
  search = "";
  /** @type {() => unknown} */
  onChange = () => undefined;

  /**
   * @param {string} noun In the plural.
   * @param {number} limit
   */
  constructor(noun, limit) {
    this.noun = noun;
    this.limit = limit;
  }

  /** @param {string} name The request's field. */
  query(name = "rows") {
    return { [`${name}.offset`]: this.offset, [`${name}.limit`]: this.limit, [`${name}.search`]: this.search };
  }

  searchBox() {
    const input = h("input", { type: "search" });
    input.oninput = () => {
      this.search = input.value.trim();
      this.go(0);
    };
    return field("Find a name", input);
  }

  /** @param {number} offset */
  go(offset) {
    this.offset = offset;
    this.onChange();
  }

  /** @param {number} total */
  controls(total) {
    if (this.offset > 0 && this.offset >= total) {
      setTimeout(() => {
        this.go(0);
      });
    }
    if (total === 0)
      return h("p", { class: "quiet" }, `No ${this.noun} ${this.search ? "have that name" : "to show"}.`);
    if (total <= this.limit) return false;
    const end = Math.min(this.offset + this.limit, total);
    /** @type {(label: string, offset: number) => HTMLElement} */
    const step = (label, offset) => {
      const isPossible = offset >= 0 && offset < total;
      // Not `disabled`, which would drop the focus at the last page.
      const attributes = {
        "aria-disabled": String(!isPossible),
        "aria-label": `${label} ${this.noun}`,
        "data-key": label + this.noun,
      };
      return button(
        label,
        () => {
          if (isPossible) this.go(offset);
        },
        attributes,
      );
    };
    return h(
      "div",
      { class: "actions pager" },
      step("Previous", this.offset - this.limit),
      h("span", {}, `${grouped(this.offset + 1)} to ${grouped(end)} of ${grouped(total)} ${this.noun}`),
      step("Next", end),
    );
  }
}
