// A participant's page: their own open trials, and nothing else.

/** @import { GetOwnTrialsResponse, OwnTrial } from "../types" */
import { ApiError, get, post, setToken } from "./api.js";
import { decimalInput, decimalOf } from "./decimal.js";
import { confirmed, field, h, name, redraw } from "./dom.js";
import { action, button, live, notice, outcomeArea } from "./widgets.js";

const outcome = outcomeArea();
/** @type {OwnTrial[]} Those on the screen. */
let waiting = [];

/**
 * A button for each whole number of a short range, and otherwise a box to type in.
 * @param {GetOwnTrialsResponse} own
 * @param {string} key
 */
function scale({ range, minimize }, key) {
  const which = minimize ? "lower" : "higher";
  const steps = range && Number.isInteger(range.low) && Number.isInteger(range.high) ? range.high - range.low : 0;
  if (!range || steps < 2 || steps > 10) {
    const input = decimalInput({ name: "rating", required: true, "data-key": key }, !range || range.low < 0);
    return field(
      "Your rating",
      input,
      range ? `From ${range.low} to ${range.high}; ${which} is better` : `A number; ${which} is better`,
    );
  }
  const choices = Array.from({ length: steps + 1 }, (_, step) => {
    const value = String(range.low + step);
    return h(
      "label",
      {},
      h("input", { type: "radio", name: "rating", value, required: true, "data-key": key + value }),
      h("span", {}, value),
    );
  });
  return h(
    "fieldset",
    {},
    h("legend", {}, `Your rating; ${which} is better`),
    h("div", { class: "scale" }, ...choices),
  );
}

/**
 * @param {GetOwnTrialsResponse} own
 * @param {OwnTrial} trial
 */
function trialCard(own, trial) {
  const key = JSON.stringify(trial);
  const trouble = outcomeArea();
  /** @param {{ reward: number } | { missing: true }} answer */
  async function send(answer) {
    await post("own/trials:rate", { trial, ...answer }).catch((/** @type {unknown} */ error) => {
      if (!(error instanceof ApiError) || error.code !== 409) throw error;
      throw new Error("this one has been answered already; to change it, tell whoever runs the study");
    });
    waiting = waiting.filter((each) => JSON.stringify(each) !== key);
    const said =
      "reward" in answer
        ? ["You gave ", name(trial.partner), ` a ${answer.reward}.`]
        : ["You did not meet ", name(trial.partner), "."];
    redraw(outcome, notice("done", "Thank you. ", ...said, " If that is a mistake, tell whoever runs the study."));
    await view.refresh();
    outcome.focus();
    return [];
  }
  const skip = action(trouble, async () =>
    (await confirmed(
      "Did it not take place?",
      "Say so only if you did not meet. If you did, give a rating, even a poor one.",
      "It did not take place",
    ))
      ? send({ missing: true })
      : [],
  );
  const isRepeated = own.trials.filter((each) => each.partner === trial.partner).length > 1;
  const form = h(
    "form",
    { class: "card" },
    h(
      "p",
      { class: "quiet" },
      `Round ${trial.batchId}`,
      isRepeated && `, meeting ${Number(trial.number) + 1}`,
      ". Answer once you have met.",
    ),
    h("h2", {}, "How was ", name(trial.partner), "?"),
    scale(own, key),
    trouble,
    h(
      "div",
      { class: "actions" },
      h("button", { class: "primary", "data-key": `${key}send` }, "Send"),
      button("We did not meet", skip, { class: "plain", "data-key": `${key}skip` }),
    ),
  );
  form.onsubmit = action(trouble, () =>
    send({ reward: decimalOf(/** @type {string} */ (new FormData(form).get("rating"))) }),
  );
  return form;
}

/** @param {GetOwnTrialsResponse} own */
function draw(own) {
  // Otherwise a rating that is meant for the last round could go to the next.
  const missed = waiting.find((each) => each.batchId !== own.trials[0]?.batchId);
  if (missed && own.trials.length > 0) {
    redraw(
      outcome,
      notice(
        "warning",
        `Round ${missed.batchId} has closed, and these are new questions. If you still have a rating for it, give that to whoever runs the study.`,
      ),
    );
  }
  waiting = own.trials;
  const rest = own.active
    ? "Nothing waits for your rating now. Keep this link: the next round will appear here."
    : "There is nothing more to rate. Thank you for taking part.";
  return [
    h("h1", {}, "Hello, ", name(own.name)),
    h("p", { class: "quiet" }, `This is your private page in ${own.studyId}.`),
    outcome,
    ...own.trials.map((trial) => trialCard(own, trial)),
    own.trials.length === 0 && h("p", { class: "card" }, rest),
  ];
}

// Some mail programs escape the ~, or take in the sentence's full stop.
setToken(
  location.hash
    .slice(1)
    .replace(/%7e/i, "~")
    .replace(/[.,)>]+$/, ""),
);
outcome.tabIndex = -1;
const view = live(new AbortController().signal, () => get("own/trials"), draw, 15);
document.querySelector("main")?.replaceChildren(view.element);
addEventListener("hashchange", () => {
  location.reload();
});
