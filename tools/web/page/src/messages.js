// Words the server's messages for the page: an option becomes the label of its control.

/** @import { UserMessage, UserPhrase } from "../types" */

/** The label of each control that sets an option, by the option's name. */
export const LABELS = {
  market: "Market",
  capacities: "Seats",
  prior: "Wishes",
  history: "Past ratings",
  sheet: "Sheet",
  layout: "Layout",
  header: "The first row has headings",
  better: "Better numbers are",
  columns: "Columns",
  unacceptable: "A cell that means no pair",
  skip_unknown: "Leave out the past ratings of names that are not in the market",
  correct: "Replace earlier answers that differ",
  // Two controls. `controlOf` adds the outer quotes.
  reward_range: "Lowest rating” and “Highest rating",
  noise_sd: "Noise sd",
  delta: "Risk of a wrong answer, in %",
  tolerance: "Tolerance",
  max_matchings: "Most matchings",
  max_batch_matchings: "Most matchings in a round",
  seat_everyone: "Give everyone a place in each trial",
  two_sided: "The arms rate the players too",
  minimize: "Lower ratings are better",
  "study ask": "By spreadsheet",
};

const labels = new Map(Object.entries(LABELS));

/** @param {{ name: string, value: string, file: string }} option */
function controlOf({ name, value, file }) {
  const slot = labels.get(file);
  const label = labels.get(name) ?? name.replaceAll("_", " ");
  return `“${slot ? `${slot} › ` : ""}${label}${value ? `: ${value}` : ""}”`;
}

/** @param {UserPhrase} phrase */
function fill({ pattern, values }) {
  return pattern.replace(/\{(\w+)\}/g, (_, /** @type {string} */ key) => {
    const value = values[key];
    return value?.option ? controlOf(value.option) : (value?.text ?? "");
  });
}

/** @param {UserPhrase} remedy */
function canBeOffered({ values }) {
  return Object.values(values).every(({ option }) => !option || labels.has(option.name));
}

/**
 * Leaves out a remedy for which the page has no control.
 * @param {UserMessage} message
 */
export function wordMessage({ file, line, text, remedies }) {
  const place = file && `${file}${Number(line) > 0 ? `:${line}` : ""}: `;
  const phrases = [...(text ? [text] : []), ...remedies.filter(canBeOffered)];
  return place + phrases.map(fill).join("; ");
}

/**
 * @param {UserMessage[]} messages
 * @param {string[]} texts The server's own wording, which is all that it sends of a very large change.
 */
export function wordAll(messages, texts) {
  return messages.length > 0 ? messages.map(wordMessage) : texts;
}
