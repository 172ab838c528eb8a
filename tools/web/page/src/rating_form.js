// The boxes in which the coordinator enters or corrects one trial's ratings.

/** @import { Study, Trial } from "../types" */
import { decimalInput, decimalOf } from "./decimal.js";
import { h } from "./dom.js";
import { button } from "./widgets.js";

/** @typedef {{ reward?: number, armReward?: number, missing?: true }} Answer */

export class RatingForm {
  /**
   * @param {Trial} trial
   * @param {Study | null} study
   * @param {(form: RatingForm, isMissing: boolean) => (event: Event) => unknown} saver
   */
  constructor(trial, study, saver) {
    this.trial = trial;
    const key = JSON.stringify([trial.batchId, trial.player, trial.arm, trial.number]);
    this.sides = /** @type {("reward" | "armReward")[]} */ (
      study?.settings?.twoSided ? ["reward", "armReward"] : ["reward"]
    );
    this.inputs = this.sides.map((side) => {
      const [by, of] = side === "reward" ? [trial.player, trial.arm] : [trial.arm, trial.player];
      const attributes = {
        name: side,
        value: trial[side] ?? "",
        "aria-label": `${by}'s rating of ${of}`,
        "data-key": key + side,
      };
      return decimalInput(attributes, (study?.acceptedRewards?.low ?? -1) < 0);
    });
    this.element = h(
      "form",
      { class: "rating" },
      ...this.inputs,
      h("button", { "data-key": `${key}save` }, trial.answered ? "Correct" : "Save"),
      !trial.missing && button("Did not meet", saver(this, true), { class: "plain", "data-key": `${key}missing` }),
    );
    this.element.onsubmit = saver(this, false);
  }

  get hasRating() {
    return this.sides.some((side) => this.trial[side] !== undefined);
  }

  get isEdited() {
    return this.inputs.some((input) => input.value.trim() !== input.defaultValue);
  }

  get state() {
    if (this.trial.missing) return this.hasRating ? "✕ Did not meet, though one side gave a rating" : "✕ Did not meet";
    if (this.trial.answered) return "✓ Answered";
    return this.hasRating ? "◐ One side is in" : "○ Waiting";
  }

  /** @returns {Answer} */
  typed() {
    const given = this.inputs.filter((input) => input.value.trim() !== "");
    if (given.length === 0) throw new Error(`type a rating for ${this.trial.player} first`);
    return Object.fromEntries(given.map((input) => [input.name, decimalOf(input.value)]));
  }

  /**
   * Only what the page has shown is replaced, and not a rating that came meanwhile.
   * @param {Answer} answer
   */
  replaces(answer) {
    return (
      this.trial.answered ||
      this.sides.some(
        (side) => this.trial[side] !== undefined && (answer[side] ?? this.trial[side]) !== this.trial[side],
      )
    );
  }
}
