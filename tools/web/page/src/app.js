// The coordinator's page: it shows the view that the address names.

import { setToken } from "./api.js";
import { field, h, redraw } from "./dom.js";
import { newStudyView } from "./new_study.js";
import { studiesView } from "./studies.js";
import { studyView } from "./study.js";
import { notice } from "./widgets.js";

const main = document.querySelector("main") ?? document.body;
let view = new AbortController();

/** Ends the present view's loading, and returns the next one's signal. */
function nextView() {
  view.abort();
  view = new AbortController();
  return view.signal;
}

function route() {
  // The token lasts as long as the tab, and no cookie carries it to another site's request.
  setToken(sessionStorage.getItem("token") ?? "");
  const [, page, id, tab] = location.hash.split("/");
  const signal = nextView();
  document.title = page === "study" ? `${id ?? ""} · Stablemate` : "Stablemate";
  if (page === "study" && id) redraw(main, ...studyView(id, tab ?? "", signal));
  else redraw(main, ...(page === "new" ? newStudyView(signal) : studiesView(signal)));
}

function askForToken() {
  nextView();
  const input = h("input", { type: "password", required: true, autocomplete: "current-password" });
  const form = h(
    "form",
    { class: "card slim" },
    h("h1", {}, "Sign in"),
    sessionStorage.getItem("token") !== null && notice("error", "That is not this server's token."),
    field(
      "The server's token",
      input,
      "Whoever started the server has it. To give ratings, use your own link instead.",
    ),
    h("div", { class: "actions" }, h("button", { class: "primary" }, "Sign in")),
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    sessionStorage.setItem("token", input.value.trim());
    route();
  };
  redraw(main, form);
  input.focus();
}

addEventListener("hashchange", () => {
  route();
  if (!main.contains(document.activeElement)) main.focus();
});
addEventListener("unauthenticated", askForToken);
// A file that misses its slot would otherwise replace the page.
for (const type of ["dragover", "drop"]) {
  addEventListener(type, (event) => {
    event.preventDefault();
  });
}
route();
