// One study: its state, and a tab for each job.

/** @import { Child } from "./dom.js" */
/** @import { GetStudyResponse } from "../types" */
import { ApiError, get, studyPath } from "./api.js";
import { h } from "./dom.js";
import { estimatesView } from "./estimates.js";
import { linksView } from "./links.js";
import { manageView } from "./manage.js";
import { matchingView } from "./matching.js";
import { progressView } from "./progress.js";
import { roundView } from "./round.js";
import { scheduleView } from "./schedule.js";
import { live, notice } from "./widgets.js";
import { counted, sentence, sizes, spent, statusBadge } from "./words.js";

/** @type {[path: string, title: string, view: (id: string, signal: AbortSignal) => Child[]][]} */
const TABS = [
  ["", "Matching", matchingView],
  ["round", "Round", roundView],
  ["estimates", "Estimates", estimatesView],
  ["progress", "Progress", progressView],
  ["links", "Links", linksView],
  ["manage", "Manage", manageView],
];

/** @param {GetStudyResponse} response */
function drawState({ study }) {
  if (!study) return [];
  const { progress, budgetWarning } = study;
  const round = `Round ${Number(progress?.batches) + 1} waits for ${counted(progress?.pendingRewards, "rating")}`;
  const facts = [
    sizes(study),
    `${spent(study)} spent`,
    ...(progress?.status === "STUDY_STATUS_RUNNING" ? [round] : []),
  ];
  return [
    h("p", { class: "state" }, statusBadge(study), ...facts.map((fact) => h("span", {}, fact))),
    budgetWarning && notice("warning", sentence(budgetWarning)),
    progress?.noiseConflict && notice("warning", sentence(progress.noiseConflict.message)),
  ];
}

/**
 * @param {string} id
 * @param {string} tab
 * @param {AbortSignal} signal
 */
export function studyView(id, tab, signal) {
  if (tab === "schedule") return scheduleView(id, signal);
  const chosen = TABS.find(([path]) => path === tab) ?? TABS[0];
  const links = TABS.map((each) => {
    const [path, title] = each;
    return h(
      "a",
      { href: `#/study/${id}/${path}`, "aria-current": each === chosen && "page", "data-key": `tab ${title}` },
      title,
    );
  });
  const body = h(
    "div",
    {},
    h("nav", { class: "tabs", "aria-label": "Study" }, ...links),
    ...(chosen?.[2](id, signal) ?? []),
  );
  /** @returns {Promise<GetStudyResponse>} */
  const load = async () => {
    try {
      /** @type {GetStudyResponse} */
      const response = await get(studyPath(id));
      body.hidden = false;
      return response;
    } catch (error) {
      body.hidden = error instanceof ApiError && error.code === 404;
      throw error;
    }
  };
  const state = live(signal, load, drawState);
  addEventListener("studychanged", () => void state.refresh(), { signal });
  return [h("h1", {}, id), state.element, body];
}
