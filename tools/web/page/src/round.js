// One round: who has not answered, and its ratings to enter or correct.

/** @import { Child } from "./dom.js" */
/** @import { AdvanceStudyResponse, ListTrialsResponse, RateTrialResponse, TellSheetResponse } from "../types" */
import { get, post, studyPath } from "./api.js";
import { confirmed, field, h, name, redraw, table } from "./dom.js";
import { FileSlot, partsOf, remarksView } from "./files.js";
import { LABELS } from "./messages.js";
import { RatingForm } from "./rating_form.js";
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
    ...names.flatMap((each, index) => [index > 0 && " · ", name(each)]),
    waitingCount > names.length && ` and ${grouped(waitingCount - names.length)} more`,
  );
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
    h("div", { class: "actions" }, downloadButtons(id, "sheet", "The open round's unanswered trials", outcome)),
    slot.element,
    field(LABELS.correct, correct),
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
  /** @type {RatingForm[]} */
  let forms = [];

  async function refresh() {
    dispatchEvent(new Event("studychanged"));
    await view.refresh();
  }

  /** @type {(form: RatingForm, isMissing: boolean) => (event: Event) => unknown} */
  const saver = (form, isMissing) =>
    action(outcome, async () => {
      const detail = "It will not count, and nor will the trial.";
      if (isMissing && form.hasRating && !(await confirmed("Withdraw this rating?", detail, "Withdraw"))) return [];
      // People fill in a column, and then press Enter once. A correction is always made by itself.
      const others = forms.filter(
        (each) => each !== form && each.isEdited && !each.trial.answered && !each.replaces(each.typed()),
      );
      const saved = [form, ...others].map((each) => ({
        each,
        answer: each === form && isMissing ? { missing: /** @type {const} */ (true) } : each.typed(),
      }));
      const changes = [];
      for (const { each, answer } of saved) {
        const { batchId, player, arm, number } = each.trial;
        const request = { trial: { batchId, player, arm, number, ...answer }, correct: each.replaces(answer) };
        try {
          /** @type {RateTrialResponse} */
          const { change } = await post(`${studyPath(id)}/trials:rate`, request);
          changes.push(...changeNotices(change));
        } catch (error) {
          throw new Error(`not saved for ${player}: ${error instanceof Error ? error.message : ""}`);
        }
      }
      await refresh();
      const round = form.trial.batchId;
      const hasClosed = batchId === 0 && shown && (shown.batchId !== round || !isOpen(shown)) && changes.length === 0;
      const more = others.length > 0 && ` and ${others.length} more`;
      return [
        notice("done", "Saved for ", name(form.trial.player), more, ".", hasClosed && ` Round ${round} is complete.`),
        ...changes,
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
      if (forms.some((each) => each.isEdited))
        throw new Error("some ratings are typed but not saved; save or clear them first");
      const halves = round.study?.settings?.twoSided ? " That includes those that only one side has rated." : "";
      const detail = `${counted(progress?.pendingRewards, "trial")} will count as missing, unless the rating still comes.${halves} If those who are late tend to rate differently, wait for them: the guarantee depends on it.`;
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
    forms = round.trials.map((trial) => new RatingForm(trial, round.study, saver));
    const rows = forms.map(({ trial, element, state }) => [
      name(trial.player),
      name(trial.arm),
      trial.matching,
      String(Number(trial.number) + 1),
      element,
      state,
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
