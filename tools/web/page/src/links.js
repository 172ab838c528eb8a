// The participants' private links.

/** @import { Link, ListLinksResponse } from "../types" */
import { get, post, studyPath } from "./api.js";
import { confirmed, h, name, table } from "./dom.js";
import { Pager, action, button, downloadButtons, live, notice, outcomeArea } from "./widgets.js";

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function linksView(id, signal) {
  // A browser sends what follows the # to no server, so the secret reaches no log.
  const linkPrefix = `${new URL("rate", location.href).href}#`;
  const pager = new Pager("links", 50);
  const outcome = outcomeArea();
  outcome.classList.add("sticky");

  /** @param {Link} link */
  function row(link) {
    const key = link.side + link.name;
    const address = h("input", {
      readonly: true,
      value: linkPrefix + link.secret,
      "aria-label": `Link of ${link.name}`,
      "data-key": key,
    });
    const copy = action(outcome, async () => {
      address.select();
      if (!isSecureContext) return [notice("note", "The link is selected, ready to copy.")];
      await navigator.clipboard.writeText(address.value);
      return [notice("done", "Copied the link of ", name(link.name), ".")];
    });
    const revoke = action(outcome, async () => {
      const detail = "It stops working at once, and a new one takes its place here. The ratings that were given stay.";
      if (!(await confirmed(h("span", {}, "Revoke the link of ", name(link.name), "?"), detail, "Revoke"))) return [];
      await post(`${studyPath(id)}/links:revoke`, { side: link.side, name: link.name });
      await view.refresh();
      return [notice("done", "The old link of ", name(link.name), " is revoked.")];
    });
    /** @type {(label: string, handler: typeof copy) => HTMLElement} */
    const rowButton = (label, handler) =>
      button(label, handler, { "aria-label": `${label} the link of ${link.name}`, "data-key": key + label });
    return [
      name(link.name),
      link.side === "SIDE_ARMS" ? "Arm" : "Player",
      h("div", { class: "link" }, address, rowButton("Copy", copy), rowButton("Revoke", revoke)),
    ];
  }

  /** @param {ListLinksResponse} page */
  const draw = ({ links, total }) => [
    total > 0 &&
      table(
        "Links",
        ["Name", links.some((link) => link.side === "SIDE_ARMS") && "Side", "Private link"],
        links.map(row),
        "stacks links",
      ),
    pager.controls(total),
  ];
  const view = live(signal, () => get(`${studyPath(id)}/links`, pager.query()), draw, 30);
  pager.onChange = view.refresh;
  const isLocal = /^(localhost|127\.[\d.]+|\[::1\])$/.test(location.hostname);
  return [
    h(
      "p",
      {},
      "Send each participant their own link, once. It shows only their open trials, and takes their ratings in every round. Whoever has a link can rate in that name.",
    ),
    isLocal
      ? notice(
          "note",
          "These links work only on this computer. For phones, run the server with TLS and a token, and open this page by the name that they will use.",
        )
      : !sessionStorage.getItem("token") &&
        notice(
          "warning",
          "This server has no token, so anyone with a link can also open this page, and see or change everything.",
        ),
    h(
      "div",
      { class: "toolbar" },
      pager.searchBox(),
      downloadButtons(id, "links", "For a mail merge", outcome, { linkPrefix }),
    ),
    view.element,
    outcome,
  ];
}
