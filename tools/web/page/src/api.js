// Calls the server's JSON API.

/** @import { DownloadResponse, FilePart, UserMessage } from "../types" */
/** @typedef {Record<string, string | number | boolean>} Query */
import { wordMessage } from "./messages.js";

export class ApiError extends Error {
  /**
   * @param {string} message
   * @param {number} code The HTTP status, or 0 if the server was not reached.
   */
  constructor(message, code) {
    super(message);
    this.code = code;
  }
}

let token = "";

/** @param {string} bearer The server's token, or a participant's secret. */
export function setToken(bearer) {
  token = bearer;
}

/** @param {string} id */
export function studyPath(id) {
  return `studies/${encodeURIComponent(id)}`;
}

/**
 * Returns the messages of the response, which has one a line.
 * @param {string} method
 * @param {string} path
 * @param {Query} query
 * @param {object[]} messages
 * @returns {Promise<unknown[]>}
 */
async function call(method, path, query, messages) {
  const parameters = new URLSearchParams(Object.entries(query).map(([name, value]) => [name, String(value)]));
  /** @type {Record<string, string>} */
  const headers = { "Content-Type": messages.length > 1 ? "application/x-ndjson" : "application/json" };
  // fetch would throw on other characters, and no token has them.
  if (token) headers.Authorization = `Bearer ${token.replace(/[^ -~]/g, "?")}`;
  const body = method === "POST" ? messages.map((message) => JSON.stringify(message)).join("\n") : null;
  /** @type {{ error?: { message: string, code: number, details?: UserMessage[] } }[]} */
  const lines = [];
  try {
    const response = await fetch(`v1/${path}?${parameters.toString()}`, { method, headers, body });
    for (const line of (await response.text()).split("\n")) {
      if (line) lines.push(/** @type {(text: string) => object} */ (JSON.parse)(line));
    }
    if (!response.ok && lines.length === 0) throw new Error();
  } catch {
    throw new ApiError("the server cannot be reached; check that it is running, and your connection", 0);
  }
  const error = lines.at(-1)?.error;
  if (error) throw new ApiError(error.details?.[0] ? wordMessage(error.details[0]) : error.message, error.code);
  return lines;
}

/**
 * @template Response
 * @param {string} path
 * @param {Query} query
 */
export async function get(path, query = {}) {
  return /** @type {Response} */ ((await call("GET", path, query, []))[0]);
}

/**
 * @template Response
 * @param {string} path
 * @param {object} request
 * @param {FilePart[]} files Each part goes in a message of its own.
 */
export async function post(path, request, files = []) {
  const messages = [request, ...files.map((part) => ({ files: [part] }))];
  return /** @type {Response} */ ((await call("POST", path, {}, messages))[0]);
}

/** @param {string} id */
export async function deleteStudy(id) {
  await call("DELETE", studyPath(id), {}, []);
}

/**
 * Saves one of a study's tables as a file.
 * @param {string} id
 * @param {string} name Ends in .csv or .xlsx.
 * @param {Query} query
 */
export async function download(id, name, query) {
  const path = `${studyPath(id)}:download`;
  const parts = /** @type {DownloadResponse[]} */ (
    await call("GET", path, { ...query, workbook: name.endsWith(".xlsx") }, [])
  );
  const bytes = parts.map((part) => Uint8Array.from(atob(part.content), (letter) => letter.charCodeAt(0)));
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(bytes));
  link.download = `${id}-${name}`;
  link.click();
  setTimeout(() => {
    URL.revokeObjectURL(link.href);
  }, 60_000);
}
