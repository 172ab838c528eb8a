// One round: who has not answered, and its ratings to enter or correct.

/** @import { Child } from "./dom.js" */
/** @import { AdvanceStudyResponse, ListTrialsResponse, RateTrialResponse, Study, TellSheetResponse, Trial } from "../types" */
import { get, post, studyPath } from "./api.js";
import { confirmed, field, h, name, redraw, table } from "./dom.js";
import { FileSlot, partsOf, remarksView } from "./files.js";
import { Pager, action, button, changeNotices, downloadButtons, live, notice, outcomeArea } from "./widgets.js";
import { counted, grouped } from "./words.js";

/** @param {ListTrialsResponse} round */
export function isOpen({ study, batchId }) {
  return Number(batchId) > Number(study?.progress?.batches);
}

/** @param {ListTrialsResponse} round */
function waitingList({ waitingPlayers, waitingArms, waitingCount }) {
  const names = [...waitingPlayers, ...waitingArms];
  if (names.length === 0) return h("p", {}, "Everyone has answered.");
  return h(
    "p",
    { class: "waiting" },
    h("strong", {}, "Not answered: "),
    ...names.flatMap((each, index) => [index > 0 && ", ", name(each)]),
    waitingCount > names.length && ` and ${grouped(waitingCount - names.length)} more`,
  );
}

/**
 * @param {Trial} trial
 * @param {Study | null} study
 * @param {(answer: object) => (event: Event) => unknown} save Makes the handler that sends an answer.
 */
function ratingForm(trial, study, save) {
  const key = JSON.stringify([trial.batchId, trial.player, trial.arm, trial.number]);
  const range = study?.settings?.rewardRange;
  const sides = /** @type {("reward" | "armReward")[]} */ (
    study?.settings?.twoSided ? ["reward", "armReward"] : ["reward"]
  );
  const inputs = sides.map((side) => {
    const [by, of] = side === "reward" ? [trial.player, trial.arm] : [trial.arm, trial.player];
    const limits = { min: range?.low ?? false, max: range?.high ?? false };
    return h("input", {
      type: "number",
      step: "any",
      ...limits,
      name: side,
      value: trial[side] ?? "",
      "aria-label": `${by}'s rating of ${of}`,
      "data-key": key + side,
    });
  });
  const hasAnswer = trial.answered || sides.some((side) => trial[side] !== undefined);
  const form = h(
    "form",
    { class: "rating" },
    ...inputs,
    h("button", { "data-key": `${key}save` }, trial.answered ? "Correct" : "Save"),
    !trial.missing && button("Did not meet", save({ missing: true }), { class: "plain", "data-key": `${key}missing` }),
  );
  form.onsubmit = (event) => {
    const given = inputs.filter((input) => input.value !== "");
    if (given.length === 0) inputs[0]?.focus();
    if (given.length === 0) event.preventDefault();
    else save(Object.fromEntries(given.map((input) => [input.name, input.valueAsNumber])))(event);
  };
  const state = trial.missing
    ? "✕ Did not meet"
    : trial.answered
      ? "✓ Answered"
      : hasAnswer
        ? "◐ One side is in"
        : "○ Waiting";
  return [form, state];
}

/**
 * @param {string} id
 * @param {() => Promise<void>} refresh
 */
function sheetCard(id, refresh) {
  const outcome = outcomeArea();
  const slot = new FileSlot("", "Filled-in sheet", "Whole or in part. Sending the same rows twice is safe", () => {
    redraw(outcome);
  });
  const correct = h("input", { type: "checkbox" });
  const send = action(outcome, async () => {
    /** @type {TellSheetResponse} */
    const told = await post(`${studyPath(id)}:tellSheet`, { correct: correct.checked }, partsOf([slot]));
    await refresh();
    return [...remarksView(told.remarks), notice("done", told.summary), ...told.changes.flatMap(changeNotices)];
  });
  return h(
    "section",
    { class: "card" },
    h("h2", {}, "By spreadsheet"),
    h("div", { class: "actions" }, downloadButtons(id, "sheet", "Download the unanswered trials", outcome)),
    slot.element,
    field("Replace earlier answers that differ", correct, "--correct"),
    h("div", { class: "actions" }, button("Upload the sheet", send)),
    outcome,
  );
}

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function roundView(id, signal) {
  const pager = new Pager("trials", 50);
  const unansweredOnly = h("input", { type: "checkbox" });
  const [head, outcome] = [h("div"), outcomeArea()];
  outcome.classList.add("sticky");
  let batchId = 0; // 0 follows the open round.
  /** @type {ListTrialsResponse | undefined} */
  let shown;

  async function refresh() {
    dispatchEvent(new Event("studychanged"));
    await view.refresh();
  }

  /** @type {(trial: Trial) => (answer: object) => (event: Event) => unknown} */
  const saver = (trial) => (answer) =>
    action(outcome, async () => {
      const { player, arm, number } = trial;
      // Only what this page has shown is replaced, and not a rating that came meanwhile.
      const correct =
        trial.answered ||
        ("reward" in answer && trial.reward !== undefined && answer.reward !== trial.reward) ||
        ("armReward" in answer && trial.armReward !== undefined && answer.armReward !== trial.armReward);
      if (
        trial.answered &&
        "missing" in answer &&
        !(await confirmed("Withdraw this rating?", "The trial will count as not having taken place.", "Withdraw"))
      )
        return [];
      /** @type {RateTrialResponse} */
      const { change } = await post(`${studyPath(id)}/trials:rate`, {
        trial: { batchId: trial.batchId, player, arm, number, ...answer },
        correct,
      });
      await refresh();
      const hasClosed = batchId === 0 && shown && (shown.batchId !== trial.batchId || !isOpen(shown)) && !change;
      return [
        notice("done", "Saved for ", name(player), ".", hasClosed && ` Round ${trial.batchId} is complete.`),
        ...changeNotices(change),
      ];
    });

  /** @param {ListTrialsResponse} round */
  function drawHead(round) {
    const number = Number(round.batchId);
    const progress = round.study?.progress;
    const last = Number(progress?.batches) + (progress?.status === "STUDY_STATUS_RUNNING" ? 1 : 0);
    /** @type {(label: string, to: number) => Child} */
    const step = (label, to) =>
      button(
        label,
        () => {
          if (to < 1 || to > last) return;
          batchId = to === last ? 0 : to;
          redraw(outcome);
          pager.go(0);
        },
        { "aria-disabled": String(to < 1 || to > last) },
      );
    const close = action(outcome, async () => {
      const detail = `${counted(progress?.pendingRewards, "trial")} will count as missing, unless the rating still comes. If those who are late tend to rate differently, wait for them: the guarantee depends on it.`;
      if (!(await confirmed(`Close round ${number}?`, detail, "Close the round"))) return [];
      /** @type {AdvanceStudyResponse} */
      const { change } = await post(`${studyPath(id)}:advance`, { batchId: round.batchId });
      await refresh();
      return changeNotices(change);
    });
    redraw(
      head,
      h(
        "div",
        { class: "toolbar" },
        h("h2", {}, `Round ${number}`, !isOpen(round) && " (closed)"),
        h("span", { class: "group" }, step("Earlier", number - 1), step("Later", number + 1)),
        isOpen(round) &&
          h(
            "span",
            { class: "group" },
            h("a", { class: "button", href: `#/study/${id}/schedule`, "data-key": "schedule" }, "Schedule to print"),
            button("Close the round", close),
          ),
      ),
      waitingList(round),
    );
  }

  /** @param {ListTrialsResponse} round */
  function draw(round) {
    shown = round;
    if (round.batchId === "0") return [h("p", {}, "This study has needed no round.")];
    drawHead(round);
    const rows = round.trials.map((trial) => [
      name(trial.player),
      name(trial.arm),
      trial.matching,
      String(Number(trial.number) + 1),
      ...ratingForm(trial, round.study, saver(trial)),
    ]);
    const repeats = new Set(round.trials.map(({ player, arm }) => JSON.stringify([player, arm]))).size < rows.length;
    const ratings = round.study?.settings?.twoSided ? "Player's and arm's ratings" : "Rating";
    return [
      round.total > 0 &&
        table(
          "Trials",
          ["Player", "Arm", Number(round.matchingCount) > 1 && "Matching", repeats && "Meeting", ratings, "State"],
          rows,
          "stacks",
        ),
      pager.controls(round.total),
    ];
  }

  const view = live(
    signal,
    () => get(`${studyPath(id)}/trials`, { ...pager.query(), batchId, unansweredOnly: unansweredOnly.checked }),
    draw,
  );
  pager.onChange = view.refresh;
  unansweredOnly.onchange = () => {
    pager.go(0);
  };
  return [
    head,
    h("div", { class: "toolbar" }, pager.searchBox(), field("Only unanswered", unansweredOnly)),
    view.element,
    outcome,
    sheetCard(id, refresh),
  ];
}
