// The open round on paper: who meets whom, with room for the ratings.

/** @import { ListTrialsResponse, Trial } from "../types" */
import { get, studyPath } from "./api.js";
import { h, name, table } from "./dom.js";
import { isOpen } from "./round.js";
import { Pager, button, live } from "./widgets.js";

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function scheduleView(id, signal) {
  const pager = new Pager("trials", 1000);

  /** @param {ListTrialsResponse} round */
  function draw(round) {
    if (!isOpen(round)) return [h("h1", {}, id), h("p", {}, "The study has stopped, so no round is open.")];
    /** @type {Map<string, Trial[]>} */
    const matchings = new Map();
    for (const trial of round.trials) matchings.set(trial.matching, [...(matchings.get(trial.matching) ?? []), trial]);
    const hasSeveral = Number(round.matchingCount) > 1;
    // It may be pinned to a wall, so it shows no rating that was given.
    const headings = ["Player", "Arm", "Rating", Boolean(round.study?.settings?.twoSided) && "Arm's rating"];
    return [
      h("h1", {}, `${id}: round ${round.batchId}`),
      hasSeveral && h("p", {}, "The trials of one matching can take place at the same time."),
      ...[...matchings].flatMap(([number, trials]) => [
        hasSeveral && h("h2", {}, `Matching ${number}`),
        table(
          `Matching ${number}`,
          headings,
          trials.map((trial) => [name(trial.player), name(trial.arm), "", ""]),
          "ruled",
        ),
      ]),
      pager.controls(round.total),
    ];
  }

  const view = live(signal, () => get(`${studyPath(id)}/trials`, pager.query()), draw, 10);
  pager.onChange = view.refresh;
  const printButton = button(
    "Print",
    () => {
      print();
    },
    { class: "primary" },
  );
  return [
    h(
      "div",
      { class: "actions" },
      h("a", { class: "button", href: `#/study/${id}/round` }, "Back to the round"),
      printButton,
    ),
    view.element,
  ];
}
