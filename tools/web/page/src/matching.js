// The answer, or the best guess so far.

/** @import { GetOverviewResponse } from "../types" */
import { get, studyPath } from "./api.js";
import { h, name, table } from "./dom.js";
import { Pager, downloadButtons, live, outcomeArea } from "./widgets.js";
import { counted, rounded } from "./words.js";

/**
 * Says when the result is behind the study, so that an old certificate is never taken for a new one.
 * @param {GetOverviewResponse} overview
 */
export function updatingNote({ updating, asOf }) {
  if (!updating) return false;
  return h(
    "p",
    { class: "quiet" },
    asOf ? `As it stood after ${counted(asOf.matchings, "matching")}. Updating…` : "Working it out…",
  );
}

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function matchingView(id, signal) {
  const pager = new Pager("players", 50);
  const [verdictArea, outcome] = [h("div"), outcomeArea()];

  /** @param {GetOverviewResponse} overview */
  function draw(overview) {
    const { asOf, verdict, placements, total, study } = overview;
    const isCertified = asOf?.status === "STUDY_STATUS_CERTIFIED";
    verdictArea.replaceChildren(
      h(
        "div",
        { class: `verdict ${isCertified ? "certified" : "guess"}`, hidden: !asOf },
        h("h2", {}, isCertified ? "✓ The certified matching" : "≈ Only a best guess"),
        ...verdict.map((paragraph) => h("p", {}, paragraph)),
        updatingNote(overview),
      ),
    );
    if (!asOf) return [updatingNote(overview)];
    const hasConfidence = placements.some((each) => each.confidence);
    /** @type {(estimate: { samples: string, mean?: number } | null | undefined) => string} */
    const average = (estimate) =>
      estimate?.mean === undefined ? "" : `${rounded(estimate.mean)} from ${counted(estimate.samples, "rating")}`;
    const rows = placements.map(({ match, confidence, reason }) => [
      name(match?.player ?? ""),
      match?.arm === undefined ? h("em", {}, "none") : h("strong", {}, name(match.arm)),
      confidence &&
        h(
          "span",
          { class: "confidence" },
          h("meter", { value: match?.confidence ?? 0, "aria-hidden": "true" }),
          name(confidence),
        ),
      average(match?.estimate),
      average(match?.armEstimate),
      reason,
    ]);
    const headings = [
      "Player",
      "Arm",
      hasConfidence && "Confidence",
      "Average",
      Boolean(study?.settings?.twoSided) && "Arm's average",
      "Why",
    ];
    return [
      total > 0 && table("Matching", headings, rows, "stacks matching"),
      pager.controls(total),
      hasConfidence &&
        h(
          "p",
          { class: "quiet" },
          "Confidence is a model's estimate of the chance that a place is the right one, and no guarantee.",
        ),
    ];
  }

  const view = live(signal, () => get(`${studyPath(id)}/overview`, pager.query()), draw);
  pager.onChange = view.refresh;
  return [
    verdictArea,
    h(
      "div",
      { class: "toolbar" },
      pager.searchBox(),
      downloadButtons(id, "matching", "Download the matching", outcome),
      downloadButtons(id, "rewards", "All ratings", outcome),
    ),
    outcome,
    view.element,
  ];
}
