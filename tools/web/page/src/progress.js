// Progress over time, as charts and as a table.

/** @import { ListProgressResponse } from "../types" */
import { get, studyPath } from "./api.js";
import { h, table } from "./dom.js";
import { live } from "./widgets.js";
import { dateOf, grouped, when } from "./words.js";

const DAY = 86_400_000;

/**
 * @param {string} title
 * @param {string} caption
 * @param {boolean} isOverTime Otherwise it is over the matchings.
 * @param {AbortSignal} signal
 */
function lineChart(title, caption, isOverTime, signal) {
  const canvas = h("canvas", { role: "img", "aria-label": `${title}; the table below has the numbers` });
  const element = h(
    "figure",
    {},
    h("h2", {}, title),
    h("div", { class: "chart" }, canvas),
    h("figcaption", { class: "quiet" }, caption),
  );
  /** @type {{ x: number, y: number }[]} */
  const data = [];
  /** @param {number | string} x */
  const tick = (x) => {
    if (!isOverTime) return grouped(x);
    const span = (data.at(-1)?.x ?? 0) - (data[0]?.x ?? 0);
    if (span > 3 * DAY) return new Date(x).toLocaleDateString(undefined, { month: "short", day: "numeric" });
    return new Date(x).toLocaleTimeString(undefined, { timeStyle: span < DAY / 144 ? "medium" : "short" });
  };
  const chart = new Chart(canvas, {
    type: "line",
    data: {
      datasets: [
        {
          data,
          borderColor: "#14508c",
          backgroundColor: "#14508c",
          borderWidth: 2,
          pointRadius: () => (data.length > 40 ? 0 : 3),
        },
      ],
    },
    options: {
      animation: false,
      maintainAspectRatio: false,
      interaction: { intersect: false, mode: "index" },
      plugins: {
        legend: { display: false },
        tooltip: { displayColors: false, callbacks: { title: (items) => tick(items[0]?.parsed.x ?? 0) } },
      },
      scales: {
        x: {
          type: "linear",
          bounds: "data",
          title: { display: true, text: isOverTime ? "Time" : "Matchings" },
          ticks: { precision: 0, maxTicksLimit: isOverTime ? 4 : 6, includeBounds: false, callback: tick },
        },
        y: { beginAtZero: true, ticks: { precision: 0 } },
      },
    },
  });
  signal.addEventListener("abort", () => {
    chart.destroy();
  });
  /** @param {typeof data} points */
  const show = (points) => {
    data.splice(0, data.length, ...points);
    element.hidden = points.length < 2;
    chart.update();
  };
  show([]);
  return { element, show };
}

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function progressView(id, signal) {
  const open = lineChart(
    "Comparisons still open",
    "The matching is certified once none is left. The count can rise when the best guess changes.",
    false,
    signal,
  );
  const ratings = lineChart("Ratings received", "A round's ratings count once it has closed.", true, signal);

  /** @param {ListProgressResponse} response */
  function draw({ points }) {
    open.show(
      points.flatMap(({ progress }) =>
        progress?.openComparisons === undefined
          ? []
          : { x: Number(progress.matchings), y: Number(progress.openComparisons) },
      ),
    );
    ratings.show(points.map(({ time, progress }) => ({ x: dateOf(time).getTime(), y: Number(progress?.rewards) })));
    if (points.length < 2) return [h("p", { class: "quiet" }, "Progress appears here once the next round has closed.")];
    const rows = points
      .slice(-100)
      .reverse()
      .map(({ time, progress }) => [
        grouped(progress?.batches),
        when(time),
        grouped(progress?.matchings),
        grouped(progress?.rewards),
        grouped(progress?.missingRewards),
        progress?.openComparisons !== undefined && grouped(progress.openComparisons),
      ]);
    return [
      h(
        "details",
        { "data-key": "numbers" },
        h("summary", { "data-key": "summary" }, "The newest numbers"),
        table("Progress", ["After round", "Time", "Matchings", "Ratings", "Missing", "Open comparisons"], rows),
      ),
    ];
  }

  return [
    h("div", { class: "columns" }, open.element, ratings.element),
    live(signal, () => get(`${studyPath(id)}/progress`), draw, 4).element,
  ];
}
