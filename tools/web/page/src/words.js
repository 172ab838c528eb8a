// Numbers, times and states, for people.

/** @import { Study } from "../types" */
import { h } from "./dom.js";

/** @param {number | string | undefined} count */
export function grouped(count) {
  return Number(count ?? 0).toLocaleString("en");
}

/**
 * @param {number | string | undefined} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${grouped(count)} ${noun}${Number(count) === 1 ? "" : "s"}`;
}

/** @param {number | undefined} value */
export function rounded(value) {
  return value === undefined ? "" : String(Number(value.toPrecision(Math.abs(value) < 100 ? 3 : 6)));
}

/**
 * The server's messages start in lower case, and have no full stop.
 * @param {string} message
 */
export function sentence(message) {
  // One may start with a file's name, which must stay as it is.
  const text = /^[a-z]+[ ,]/.test(message) ? message.charAt(0).toUpperCase() + message.slice(1) : message;
  return /[.?]$/.test(text) ? text : `${text}.`;
}

/** @param {unknown} timestamp In JSON it is text, which the generated types do not know. */
export function dateOf(timestamp) {
  return new Date(/** @type {string} */ (timestamp));
}

/** @param {unknown} timestamp */
export function when(timestamp) {
  return dateOf(timestamp).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

/** @param {Study} study */
export function sizes(study) {
  const players = counted(study.playerCount - study.formerPlayerCount, "player");
  return `${players}, ${counted(study.armCount - study.formerArmCount, "arm")}`;
}

/** @param {Study} study */
export function spent({ progress, settings }) {
  const isDefault = settings?.maxMatchings === "10000000";
  return isDefault
    ? counted(progress?.matchings, "matching")
    : `${grouped(progress?.matchings)} of ${counted(settings?.maxMatchings, "matching")}`;
}

/**
 * Each state has its own sign and word, so that colour is never needed.
 * @param {Study} study
 */
export function statusBadge({ progress }) {
  if (progress?.status === "STUDY_STATUS_RUNNING") return h("span", { class: "badge running" }, "▸ Running");
  if (progress?.status === "STUDY_STATUS_CERTIFIED") return h("span", { class: "badge certified" }, "✓ Certified");
  return h(
    "span",
    { class: "badge guess" },
    progress?.stopReason === "STOP_REASON_BUDGET_SPENT" ? "■ Budget spent" : "! Stopped",
  );
}
