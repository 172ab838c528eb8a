// The fields that give a new study its settings.

/** @import { Settings } from "../types" */
import { decimalInput, decimalOf } from "./decimal.js";
import { field, h } from "./dom.js";
import { LABELS } from "./messages.js";

/** @param {string} value Empty if it is optional. */
function decimal(value) {
  return decimalInput({ required: value !== "", value }, true);
}

/** @param {string} value */
function whole(value) {
  return h("input", { type: "number", min: 1, required: value !== "", value });
}

export function settingsForm() {
  const [low, high, risk, tolerance, noise] = [decimal("1"), decimal("5"), decimal("10"), decimal("0"), decimal("")];
  const [rounds, budget, perRound] = [whole("12"), whole(""), whole("")];
  const box = () => h("input", { type: "checkbox" });
  const [twoSided, minimize, seatEveryone] = [box(), box(), box()];
  const fewRounds = h("input", { type: "radio", name: "goal", checked: true });
  const forFew = h("fieldset", { class: "row nested" }, field("Number of rounds", rounds));
  const forProof = h(
    "fieldset",
    { class: "row nested", hidden: true, disabled: true },
    field(LABELS.delta, risk),
    field(LABELS.tolerance, tolerance, "Differences this small do not matter"),
    field(LABELS.max_matchings, budget, "Optional"),
    field(LABELS.seat_everyone, seatEveryone),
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
      field(LABELS.two_sided, twoSided, "Their order in the market is then ignored, and learned"),
      field(LABELS.minimize, minimize),
      h(
        "div",
        { class: "row" },
        field(LABELS.max_batch_matchings, perRound, "Optional"),
        field(LABELS.noise_sd, noise, "Only for ratings with no range"),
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
      ? { noiseSd: decimalOf(noise.value) }
      : { rewardRange: { low: decimalOf(low.value), high: decimalOf(high.value) } }),
    ...(fewRounds.checked
      ? { algorithm: "ALGORITHM_BUDGETED", maxMatchings: rounds.valueAsNumber * (perRound.valueAsNumber || 1) }
      : {
          delta: decimalOf(risk.value) / 100,
          tolerance: decimalOf(tolerance.value),
          seatEveryone: seatEveryone.checked,
          ...(budget.value ? { maxMatchings: budget.valueAsNumber } : {}),
        }),
    twoSided: twoSided.checked,
    minimize: minimize.checked,
    maxBatchMatchings: perRound.valueAsNumber || 0,
  });
  return { element, read };
}
