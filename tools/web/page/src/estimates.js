// A heat map of the players' average ratings. Each cell also has its number.

/** @import { GetOverviewResponse, PairEstimate } from "../types" */
import { get, studyPath } from "./api.js";
import { h, name, table } from "./dom.js";
import { updatingNote } from "./matching.js";
import { Pager, live } from "./widgets.js";
import { counted, grouped, rounded } from "./words.js";

/**
 * @param {PairEstimate["estimate"] | undefined} estimate Undefined if the pair is not allowed.
 * @param {boolean} isPartner
 * @param {(mean: number) => number} merit From 0 to 1.
 */
function cell(estimate, isPartner, merit) {
  if (estimate === undefined) return h("td", { class: "barred" }, h("span", { class: "unseen" }, "not allowed"));
  const star = isPartner && h("span", { role: "img", "aria-label": "matched" }, "★ ");
  const element = h("td", { class: isPartner && "partner" }, star);
  if (estimate?.mean === undefined) {
    element.append(h("span", { role: "img", "aria-label": "not tried" }, "–"));
    return element;
  }
  element.append(rounded(estimate.mean), h("small", {}, `n = ${grouped(estimate.samples)}`));
  element.title = counted(estimate.samples, "rating");
  if (estimate.low !== undefined)
    element.title += `; the true mean is in ${rounded(estimate.low)} to ${rounded(estimate.high)}, at the study's level of risk`;
  // Lightness alone carries the value, in steps that each have a readable ink.
  element.classList.add(`heat${Math.min(5, Math.floor(6 * merit(estimate.mean)))}`);
  return element;
}

/**
 * @param {GetOverviewResponse} overview
 * @param {"estimate" | "armEstimate"} side
 * @param {string} title
 */
function heatMap({ study, placements, arms, estimates }, side, title) {
  const means = estimates.flatMap((pair) => pair[side]?.mean ?? []);
  const { low, high } = study?.settings?.rewardRange ?? { low: Math.min(...means), high: Math.max(...means) };
  /** @param {number} mean */
  const merit = (mean) => (high > low ? (study?.settings?.minimize ? high - mean : mean - low) / (high - low) : 0.5);
  const byPair = new Map(estimates.map((pair) => [JSON.stringify([pair.player, pair.arm]), pair[side] ?? null]));
  const rows = placements.map(({ match }) => [
    name(match?.player ?? ""),
    ...arms.map((arm) => cell(byPair.get(JSON.stringify([match?.player, arm])), match?.arm === arm, merit)),
  ]);
  return [h("h2", {}, title), table(title, ["Player", ...arms.map(name)], rows, "heat")];
}

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function estimatesView(id, signal) {
  const [players, arms] = [new Pager("players", 20), new Pager("arms", 12)];
  /** @param {GetOverviewResponse} overview */
  const draw = (overview) => [
    updatingNote(overview),
    ...(overview.total > 0 ? heatMap(overview, "estimate", "How the players rate the arms") : []),
    ...(overview.total > 0 && overview.study?.settings?.twoSided
      ? heatMap(overview, "armEstimate", "How the arms rate the players")
      : []),
    overview.asOf && players.controls(overview.total),
    overview.armTotal > 0 && arms.controls(overview.armTotal),
  ];
  const view = live(
    signal,
    () => get(`${studyPath(id)}/overview`, { ...players.query(), ...arms.query("arms") }),
    draw,
  );
  players.onChange = arms.onChange = view.refresh;
  return [
    h("div", { class: "toolbar" }, players.searchBox()),
    view.element,
    h(
      "p",
      { class: "quiet" },
      "Each cell has the average of n ratings, and darker is better. ★ marks the player's place in the matching, – a pair that was not tried, and stripes one that is not allowed.",
    ),
  ];
}
