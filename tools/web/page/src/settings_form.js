// The fields that give a new study its settings.

/** @import { Settings } from "../types" */
import { field, h } from "./dom.js";

/**
 * @param {string} value
 * @param {Record<string, string | number | boolean>} attributes
 */
function number(value, attributes = {}) {
  return h("input", { type: "number", step: "any", required: value !== "", value, ...attributes });
}

export function settingsForm() {
  const whole = { step: 1, min: 1 };
  const [low, high, rounds] = [number("1"), number("5"), number("12", whole)];
  const [risk, tolerance, budget] = [number("10", { min: 0, max: 100 }), number("0", { min: 0 }), number("", whole)];
  const [perRound, noise] = [number("", whole), number("", { min: 0 })];
  const box = () => h("input", { type: "checkbox" });
  const [twoSided, minimize, seatEveryone] = [box(), box(), box()];
  const fewRounds = h("input", { type: "radio", name: "goal", checked: true });
  const forFew = h("fieldset", { class: "row nested" }, field("Number of rounds", rounds));
  const forProof = h(
    "fieldset",
    { class: "row nested", hidden: true, disabled: true },
    field("Risk of a wrong answer, in %", risk),
    field("Tolerance", tolerance, "Differences this small do not matter"),
    field("Most matchings", budget, "Optional"),
    field("Give everyone a place in each trial", seatEveryone),
  );
  const element = h(
    "div",
    {},
    h("div", { class: "row" }, field("Lowest rating", low), field("Highest rating", high)),
    h(
      "fieldset",
      {},
      h("legend", {}, "Goal"),
      field(
        "Make the most of a few rounds",
        fewRounds,
        "The answer is a best guess, with an estimate of how likely it is",
      ),
      forFew,
      field(
        "Go on until the answer is certified",
        h("input", { type: "radio", name: "goal" }),
        "It comes with a guarantee, and often takes hundreds of matchings",
      ),
      forProof,
    ),
    h(
      "details",
      {},
      h("summary", {}, "More settings"),
      field("The arms rate the players too", twoSided, "Their order in the market is then ignored, and learned"),
      field("Lower ratings are better", minimize),
      h(
        "div",
        { class: "row" },
        field("Most matchings in a round", perRound, "Optional"),
        field("Noise sd", noise, "Only for ratings with no range"),
      ),
    ),
  );
  element.addEventListener("change", () => {
    forFew.hidden = forFew.disabled = !fewRounds.checked;
    forProof.hidden = forProof.disabled = fewRounds.checked;
    low.disabled = high.disabled = noise.value !== "";
  });

  /** @returns {Settings} */
  const read = () => ({
    ...(noise.value
      ? { noiseSd: noise.valueAsNumber }
      : { rewardRange: { low: low.valueAsNumber, high: high.valueAsNumber } }),
    ...(fewRounds.checked
      ? { algorithm: "ALGORITHM_BUDGETED", maxMatchings: rounds.valueAsNumber * (perRound.valueAsNumber || 1) }
      : {
          delta: risk.valueAsNumber / 100,
          tolerance: tolerance.valueAsNumber,
          seatEveryone: seatEveryone.checked,
          ...(budget.value ? { maxMatchings: budget.valueAsNumber } : {}),
        }),
    twoSided: twoSided.checked,
    minimize: minimize.checked,
    maxBatchMatchings: perRound.valueAsNumber || 0,
  });
  return { element, read };
}
