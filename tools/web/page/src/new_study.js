// Starts a study: the files, the settings, and a preview of both.

/** @import { CreateFromFilesResponse } from "../types" */
import { get, post, studyPath } from "./api.js";
import { field, h, redraw, table } from "./dom.js";
import { FileSlot, marketSlots, partsOf, remarksView } from "./files.js";
import { LABELS } from "./messages.js";
import { settingsForm } from "./settings_form.js";
import { action, button, errorNotice, notice, outcomeArea } from "./widgets.js";
import { counted, grouped, rounded, sentence, sizes } from "./words.js";

/** @param {CreateFromFilesResponse} response */
function planView({ plan, costPhrases }) {
  if (!plan) return [];
  const purchases = plan.purchases.map((each) => [
    grouped(each.matchings),
    `${Math.round(100 * each.shareRight)}%`,
    rounded(each.envy),
  ]);
  const costs = plan.costs.map((each, index) => [
    each.tolerance > 0 ? rounded(each.tolerance) : "0 (exact)",
    costPhrases[index],
  ]);
  return [
    h(
      "div",
      { class: "columns" },
      h(
        "div",
        {},
        h("h4", {}, "What a few rounds would buy, on average"),
        table("What a budget buys", ["Matchings", "Players right", "Envy"], purchases),
      ),
      h(
        "div",
        {},
        h("h4", {}, "What certifying would take, in nine markets of ten"),
        table("What certifying takes", ["Tolerance", "Matchings"], costs),
      ),
    ),
    h(
      "p",
      { class: "quiet" },
      `These are estimates by simulation, and no guarantee. Envy is what a player would gain, in rating points, from the best arm that would take them. ${plan.assumptions}`,
    ),
  ];
}

/** @param {AbortSignal} signal */
export function newStudyView(signal) {
  const [market, seats, wishes] = marketSlots(changed);
  const history = new FileSlot("history", LABELS.history, "Optional: rows of player, arm and reward", changed);
  const slots = [market, seats, wishes, history];
  const skipUnknown = h("input", { type: "checkbox" });
  const skipField = field(LABELS.skip_unknown, skipUnknown);
  const id = h("input", { required: true, maxlength: 128, autocomplete: "off" });
  const settings = settingsForm();
  const [readings, plan, outcome] = [outcomeArea(), outcomeArea(), outcomeArea()];
  let version = 0;
  let planning = Promise.resolve();

  /**
   * @param {string} step
   * @returns {Promise<CreateFromFilesResponse>}
   */
  const send = (step) =>
    post(
      "studies:createFromFiles",
      { studyId: id.value.trim(), settings: settings.read(), step, skipUnknown: skipUnknown.checked },
      partsOf(slots),
    );

  function changed() {
    const mine = ++version;
    skipField.hidden = !history.file;
    redraw(plan);
    redraw(outcome);
    redraw(
      readings,
      h(
        "p",
        { class: "quiet" },
        market.file ? "Reading…" : "Choose a market to see how it is read, and what to expect.",
      ),
    );
    if (market.file) setTimeout(() => void preview(() => mine === version && !signal.aborted), 200);
  }

  /** @param {() => boolean} isCurrent */
  async function preview(isCurrent) {
    try {
      if (!isCurrent()) return;
      const { remarks, study, seatCount } = await send("STEP_CHECK");
      if (!isCurrent() || !study) return;
      const size = `The market has ${sizes(study)}, ${counted(seatCount, "seat")} and ${counted(study.pairCount, "allowed pair")}.`;
      redraw(readings, h("h3", {}, "How the files were read"), ...remarksView(remarks), notice("done", size));
    } catch (error) {
      if (isCurrent()) redraw(readings, errorNotice(error));
      return;
    }
    const heading = h("h3", {}, "What to expect");
    redraw(plan, heading, h("p", { class: "quiet" }, "Simulating… You need not wait for it."));
    // One at a time, since the server cannot stop a simulation.
    planning = planning.then(async () => {
      if (!isCurrent()) return;
      const shown = await send("STEP_PLAN").then(planView, (/** @type {unknown} */ error) => [
        notice("note", `There is no forecast. ${sentence(error instanceof Error ? error.message : "")}`),
      ]);
      if (isCurrent()) redraw(plan, heading, ...shown);
    });
  }

  const useExample = action(outcome, async () => {
    for (const [slot, file] of /** @type {const} */ ([
      [market, "projects.csv"],
      [wishes, "wishes.csv"],
    ])) {
      await slot.take(new File([await (await fetch(file)).blob()], file));
    }
    seats.set(undefined);
    history.set(undefined);
    id.value ||= "example";
    return [];
  });

  const form = h(
    "form",
    {},
    h(
      "section",
      { class: "card" },
      h("h2", {}, "1. Files"),
      h(
        "p",
        {},
        "Players are the people to place, and arms are the places. A file may be CSV or Excel, with ranking lists, a matrix or a row for each pair.",
      ),
      h("div", { class: "slots" }, ...slots.map((slot) => slot.element)),
      skipField,
      h(
        "div",
        { class: "actions" },
        button("Use the example", useExample),
        h("span", { class: "quiet" }, "Nine made-up volunteers and three projects"),
      ),
    ),
    h("section", { class: "card" }, h("h2", {}, "2. Settings"), settings.element),
    h(
      "section",
      { class: "card" },
      h("h2", {}, "3. Check and create"),
      readings,
      plan,
      field("Name of the study", id, "Letters, digits, dots and dashes, without spaces"),
      outcome,
      h("div", { class: "actions" }, h("button", { class: "primary" }, "Create the study")),
    ),
  );
  settings.element.addEventListener("change", changed);
  skipUnknown.onchange = changed;
  // Enter in a setting means "preview", since the files may not have been looked at yet.
  form.onkeydown = (event) => {
    if (
      event.key !== "Enter" ||
      !(event.target instanceof HTMLInputElement) ||
      event.target === id ||
      event.target.type === "file"
    )
      return;
    event.preventDefault();
    changed();
  };
  form.onsubmit = action(outcome, async () => {
    // The server would return that study, if its market and settings are the same.
    if (
      await get(studyPath(id.value.trim())).then(
        () => true,
        () => false,
      )
    ) {
      throw new Error(`there is a study called "${id.value.trim()}" already; choose another name`);
    }
    const { study } = await send("STEP_UNSPECIFIED");
    location.hash = `#/study/${study?.id ?? ""}/round`;
    return [];
  });
  changed();
  // Asks for the token now, and not once the form is filled in.
  get("studies", { pageSize: 1 }).catch(errorNotice);
  return [h("h1", {}, "New study"), form];
}
