// Changes to a study: its market, its budget and its end, with the list of all that changed.

/** @import { Change, ListChangesResponse, RemovePlayerResponse, UpdateFromFilesResponse } from "../types" */
import { deleteStudy, get, post, studyPath } from "./api.js";
import { confirmed, field, h, name, redraw } from "./dom.js";
import { marketSlots, partsOf, remarksView } from "./files.js";
import { action, button, changeNotices, live, notice, outcomeArea } from "./widgets.js";
import { counted, when } from "./words.js";

const MOST_CHANGES_SHOWN = 50;

/** @param {string} id */
function marketCard(id) {
  const outcome = outcomeArea();
  const slots = [
    ...marketSlots(() => {
      redraw(outcome);
    }),
  ];
  /** @type {(validateOnly: boolean) => Promise<UpdateFromFilesResponse>} */
  const send = (validateOnly) => post(`${studyPath(id)}:updateFromFiles`, { validateOnly }, partsOf(slots));
  const apply = action(outcome, async () => {
    const { change } = await send(false);
    dispatchEvent(new Event("studychanged"));
    return [notice("done", "The market has changed."), ...changeNotices(change)];
  });
  const preview = action(outcome, async () => {
    const { remarks, change } = await send(true);
    if (!change?.lines.length) return [...remarksView(remarks), notice("note", "Nothing would change.")];
    return [
      ...remarksView(remarks),
      h("h3", {}, "What would change"),
      ...changeNotices(change),
      h("div", { class: "actions" }, button("Make these changes", apply, { class: "primary" })),
    ];
  });
  return h(
    "section",
    { class: "card" },
    h("h2", {}, "Change the market"),
    h(
      "p",
      {},
      "Give the whole market as it is now, with its seats: whoever it lacks has left, and new names have joined. Past ratings are kept. It closes the open round, so enter the ratings that you have first; a trial that needs two counts only if it has both.",
    ),
    h("div", { class: "slots" }, ...slots.map((slot) => slot.element)),
    h("div", { class: "actions" }, button("Preview the changes", preview)),
    outcome,
  );
}

/** @param {string} id */
function leaverCard(id) {
  const outcome = outcomeArea();
  const input = h("input", { required: true });
  const form = h(
    "form",
    { class: "card" },
    h("h2", {}, "Someone has dropped out"),
    field("The player's name", input, "Their past ratings are kept. To bring them back, you need the market's files"),
    h("div", { class: "actions" }, h("button", {}, "Remove the player")),
    outcome,
  );
  form.onsubmit = action(outcome, async () => {
    const player = input.value.trim();
    const detail =
      "This closes the open round and plans a new one, so enter the ratings that you have first. A trial that needs two counts only if it has both.";
    if (!(await confirmed(h("span", {}, "Remove ", name(player), "?"), detail, "Remove"))) return [];
    /** @type {RemovePlayerResponse} */
    const { change } = await post(`${studyPath(id)}:removePlayer`, { player });
    dispatchEvent(new Event("studychanged"));
    return change?.lines.length ? changeNotices(change) : [notice("note", name(player), " has left already.")];
  });
  return form;
}

/** @param {string} id */
function budgetCard(id) {
  const outcome = outcomeArea();
  const input = h("input", { type: "number", min: 1, step: 1, required: true });
  const form = h(
    "form",
    { class: "card" },
    h("h2", {}, "Add rounds"),
    field("New budget, in matchings", input, "Counted from the start. It resumes a study that has spent its budget"),
    h("div", { class: "actions" }, h("button", {}, "Raise the budget")),
    outcome,
  );
  form.onsubmit = action(outcome, async () => {
    await post(`${studyPath(id)}:raiseBudget`, { maxMatchings: input.valueAsNumber });
    dispatchEvent(new Event("studychanged"));
    return [notice("done", `The budget is now ${counted(input.valueAsNumber, "matching")}.`)];
  });
  return form;
}

/** @param {string} id */
function deleteCard(id) {
  const outcome = outcomeArea();
  const remove = action(outcome, async () => {
    if (
      await confirmed(`Delete ${id}?`, "Its ratings and links go with it. This cannot be undone.", "Delete for good")
    ) {
      await deleteStudy(id);
      location.hash = "#/";
    }
    return [];
  });
  return h(
    "section",
    { class: "card" },
    h("h2", {}, "Delete the study"),
    h("p", {}, "To keep its ratings, download them from the Matching tab first."),
    h("div", { class: "actions" }, button("Delete the study", remove)),
    outcome,
  );
}

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function manageView(id, signal) {
  async function loadChanges() {
    /** @type {Change[]} */
    let newest = [];
    let pageToken = "";
    do {
      /** @type {ListChangesResponse} */
      const page = await get(`${studyPath(id)}/changes`, { pageToken });
      newest = [...newest, ...page.changes].slice(-MOST_CHANGES_SHOWN);
      pageToken = page.nextPageToken;
    } while (pageToken);
    return newest.reverse();
  }
  const changes = live(
    signal,
    loadChanges,
    (newest) => [
      h(
        "p",
        { class: "quiet" },
        newest.length === 0 ? "Nothing has been corrected or changed." : "The newest first. A batch is a round.",
      ),
      ...newest.flatMap((change) => [
        h("h3", {}, when(change.time)),
        ...changeNotices({ ...change, warnings: [], warningMessages: [] }),
      ]),
    ],
    60,
  );
  addEventListener("studychanged", () => void changes.refresh(), { signal });
  return [
    marketCard(id),
    h("div", { class: "columns" }, leaverCard(id), budgetCard(id), deleteCard(id)),
    h("section", { class: "card" }, h("h2", {}, "What has changed"), changes.element),
  ];
}
