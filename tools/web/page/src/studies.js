// The list of studies.

/** @import { ListStudiesResponse } from "../types" */
import { get } from "./api.js";
import { h, table } from "./dom.js";
import { button, live } from "./widgets.js";
import { counted, sizes, spent, statusBadge, when } from "./words.js";

/** @param {AbortSignal} signal */
export function studiesView(signal) {
  const pageTokens = [""];
  /** @param {string} token Empty to go back. */
  const turn = (token) => {
    if (token) pageTokens.push(token);
    else pageTokens.pop();
    void list.refresh();
  };

  /** @param {ListStudiesResponse} page */
  function draw({ studies, nextPageToken }) {
    if (studies.length === 0 && pageTokens.length === 1) {
      return [
        h(
          "div",
          { class: "card" },
          h("h2", {}, "No studies yet"),
          h(
            "p",
            {},
            "A study matches players, such as volunteers, with arms, such as projects. It plans who tries what, learns from their ratings, and says how sure it is.",
          ),
          h("a", { href: "#/new", class: "button primary" }, "Start a study"),
        ),
      ];
    }
    const rows = studies.map((study) => [
      h("a", { href: `#/study/${study.id}`, "data-key": `study ${study.id}` }, study.id),
      statusBadge(study),
      sizes(study),
      spent(study),
      Number(study.progress?.pendingRewards) > 0 && counted(study.progress?.pendingRewards, "rating"),
      when(study.createTime),
    ]);
    return [
      table("Studies", ["Study", "State", "Size", "Spent", "Waiting for", "Created"], rows, "stacks"),
      h(
        "div",
        { class: "actions pager" },
        pageTokens.length > 1 &&
          button("Previous", () => {
            turn("");
          }),
        nextPageToken &&
          button("Next", () => {
            turn(nextPageToken);
          }),
      ),
    ];
  }

  const list = live(signal, () => get("studies", { pageToken: pageTokens.at(-1) ?? "" }), draw);
  return [h("h1", {}, "Studies"), list.element];
}
