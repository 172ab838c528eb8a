// Slots to drop files in, and what the server says of them.

/** @import { FilePart, FileRemarks } from "../types" */
import { field, h, name, redraw, table } from "./dom.js";
import { LABELS, wordMessage } from "./messages.js";
import { button, notice } from "./widgets.js";
import { sentence } from "./words.js";

// Each part must fit one gRPC message.
const PART_BYTES = 3 << 20;
const MOST_BYTES = 32 << 20;

/** @param {Uint8Array} bytes */
function base64(bytes) {
  let text = "";
  for (let start = 0; start < bytes.length; start += 8192)
    text += String.fromCharCode(...bytes.subarray(start, start + 8192));
  return btoa(text);
}

/**
 * @param {string} option
 * @param {string[]} choices
 */
function select(option, choices) {
  return h(
    "select",
    { name: option },
    h("option", { value: "" }, "Work it out"),
    ...choices.map((each) => h("option", {}, each)),
  );
}

export class FileSlot {
  /** @type {{ name: string, size: number, bytes: Uint8Array } | undefined} */
  file;

  /**
   * @param {string} role As in the message File.
   * @param {string} title
   * @param {string} hint
   * @param {() => void} onChange
   */
  constructor(role, title, hint, onChange) {
    this.role = role;
    this.title = title;
    this.onChange = onChange;
    this.chosen = h("div", { class: "chosen" });
    this.options = h(
      "details",
      { hidden: true },
      h("summary", {}, "How to read it"),
      field(LABELS.sheet, h("input", { name: "sheet" }), "A workbook's sheet, by name or number"),
      ...(role === ""
        ? []
        : [
            field(LABELS.layout, select("layout", ["pairs", "matrix", "arms-down", "lists", "column-lists"])),
            field(LABELS.header, select("header", ["yes", "no"])),
            field(LABELS.better, select("better", ["lower", "higher"]), "Lower for ranks, and higher for scores"),
            field(LABELS.columns, h("input", { name: "columns" }), "Such as player=Name,arm=Project"),
            field(LABELS.unacceptable, h("input", { name: "unacceptable" }), "Such as 0"),
          ]),
    );
    this.options.onchange = onChange;
    this.input = h("input", { type: "file", class: "unseen", "aria-label": title });
    this.input.onchange = () => this.take(this.input.files?.[0]);
    this.element = h(
      "div",
      { class: "slot" },
      h(
        "label",
        {},
        h("strong", {}, title),
        h("small", {}, hint),
        this.input,
        h("span", { class: "prompt" }, "Drop a file, or choose one"),
      ),
      this.chosen,
      this.options,
    );
    this.element.ondrop = (event) => this.take(event.dataTransfer?.files[0]);
  }

  /** @param {File | undefined} file Read at once, since it may change on disk. */
  async take(file) {
    if (!file) return;
    try {
      const bytes = new Uint8Array(file.size > MOST_BYTES ? new ArrayBuffer(0) : await file.arrayBuffer());
      this.set({ name: file.name, size: file.size, bytes });
    } catch {
      this.set(undefined);
      redraw(this.chosen, notice("error", name(file.name), " cannot be read. Is it a folder?"));
    }
  }

  /** @param {FileSlot["file"]} file */
  set(file) {
    this.file = file;
    // Otherwise choosing the same file again, once it is mended, would go unnoticed.
    this.input.value = "";
    this.options.hidden = !file;
    const remove = () => {
      this.set(undefined);
      this.input.focus();
    };
    redraw(
      this.chosen,
      file && name(file.name),
      file && button("Remove", remove, { "aria-label": `Remove ${this.title}` }),
    );
    this.onChange();
  }

  /** @returns {FilePart[]} */
  parts() {
    if (!this.file) return [];
    const controls = [...this.options.querySelectorAll("input"), ...this.options.querySelectorAll("select")];
    const options = Object.fromEntries(controls.map((control) => [control.name, control.value]));
    const { bytes } = this.file;
    const parts = [];
    for (let start = 0; start === 0 || start < bytes.length; start += PART_BYTES) {
      parts.push({
        ...options,
        role: this.role,
        name: this.file.name,
        content: base64(bytes.subarray(start, start + PART_BYTES)),
      });
    }
    return parts;
  }
}

/** @param {FileSlot[]} slots */
export function partsOf(slots) {
  // A browser would report the server's early refusal as a broken connection.
  if (slots.reduce((sum, slot) => sum + (slot.file?.size ?? 0), 0) > MOST_BYTES) {
    throw new Error("the files have more than 32 MiB; the command line takes larger ones");
  }
  return slots.flatMap((slot) => slot.parts());
}

/** @param {() => void} onChange */
export function marketSlots(onChange) {
  return /** @type {const} */ ([
    new FileSlot("market", LABELS.market, "Each arm, with the players that it would take, best first", onChange),
    new FileSlot("capacities", LABELS.capacities, "Optional: each arm's seats, if the market does not say", onChange),
    new FileSlot("prior", LABELS.prior, "Optional: the arms that each player expects to like", onChange),
  ]);
}

/** @param {FileRemarks | null} remarks */
export function remarksView(remarks) {
  return [
    ...(remarks?.readings ?? []).map(({ summary, firstRows }, index) =>
      h(
        "div",
        { class: "reading" },
        h("p", {}, sentence(summary)),
        firstRows.length > 0 &&
          table(
            `First rows of file ${index + 1}`,
            ["First rows", "As understood"],
            firstRows.map((row) => [name(row.name), row.understood]),
          ),
      ),
    ),
    ...(remarks?.warningMessages ?? []).map((warning) => notice("warning", sentence(wordMessage(warning)))),
  ];
}
