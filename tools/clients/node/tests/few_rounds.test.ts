import assert from "node:assert/strict";
import { test } from "node:test";

import type { Prior } from "../src";
import { marketParts } from "../src/upload";
import { ANSWER, MARKET, startClient, taste } from "./support";

const BUDGETED = { ...MARKET, algorithm: "budgeted", maxMatchings: 6 } as const;
const WISHES = { wishes: { ann: ["south", "north"], bo: ["north"] } };

test("a budget is spent, and each match has a confidence", async (t) => {
  const client = await startClient(t);
  const study = await client.createStudy("s", { ...BUDGETED, studySeed: 7 });
  await assert.rejects(client.createStudy("s", BUDGETED), { code: "ALREADY_EXISTS", message: /seed/ });
  const { confidence, otherArm, otherConfidence, neverTried } = (await study.result()).matches[0] ?? assert.fail();
  assert(confidence && otherArm && otherConfidence && neverTried);
  const result = await study.run(taste);
  assert.deepEqual([result.matching, result.matchings, "forecast" in result], [ANSWER, 6, false]);
  assert.equal(result.matches[0]?.neverTried, false);
  assert((await study.result({ forecast: true })).forecast?.high);
});

test("a prior steers the guess, and an update keeps or replaces it", async (t) => {
  // Here ann's taste decides the matching.
  const rankings = { north: ["ann", "bo"], south: ["ann", "bo"] };
  const study = await (await startClient(t)).createStudy("s", { ...BUDGETED, rankings, prior: WISHES });
  assert.deepEqual((await study.result()).matching, ANSWER);
  assert.deepEqual((await study.update({ rankings })).lines, []);
  const means = new Map([["ann", { north: 0.9, south: 0.1 }]]);
  await study.update({ rankings, prior: { means } });
  assert.deepEqual((await study.result()).matching, { ann: "north", bo: "south" });
  await assert.rejects(study.update({ prior: WISHES }), { message: /prior needs rankings/ });
});

test("a prior follows each ranking, without the pairs that are not allowed", () => {
  const prior = { means: { ann: { north: 0.1, south: 0.3 } }, armMeans: { bo: { north: 0.4 } } };
  const arms = marketParts({ rankings: { north: ["bo", "ann"], south: ["bo"] }, prior }).at(-1)?.market.arms;
  assert.deepEqual([arms?.[0]?.prior, arms?.[0]?.armPrior, arms?.[1]?.prior], [[NaN, 0.1], [0.4, NaN], [NaN]]);
});

test("a prior counts towards the size of a market's parts", () => {
  const players = Array.from({ length: 1000 }, (_, i) => `p${i}`);
  const arms = Array.from({ length: 200 }, (_, i) => `a${i}`);
  const rankings = new Map(arms.map((arm) => [arm, players]));
  const parts = marketParts({ rankings, prior: { wishes: { p0: arms } } }).filter(({ market }) => market.arms);
  assert.deepEqual(parts.map(({ market }) => market.priorIsRanks), [true, true, true]);
});

test("a bad prior is named", () => {
  const cases: [object, RegExp][] = [
    [{ wishes: { cy: ["north"] } }, /"cy", who is not a player/],
    [{ means: { ann: { east: 1 } } }, /"east", which is not an arm/],
    [{ wishes: { ann: ["north", "north"] } }, /"north" twice/],
    [{ wishes: { ann: "north" } }, /not a list of arms/],
    [{ armMeans: { ann: { north: "" } } }, /not a number/],
    [{ ...WISHES, means: {} }, /not both/],
    [WISHES.wishes, /takes wishes, means and armMeans, not "ann"/],
  ];
  for (const [prior, message] of cases as [Prior, RegExp][]) {
    assert.throws(() => marketParts({ ...MARKET, prior }), { code: "INVALID_ARGUMENT", message });
  }
});

test("a short budget draws a process warning", async (t) => {
  const warn = t.mock.method(process, "emitWarning", () => undefined);
  const client = await startClient(t);
  assert.equal((await client.createStudy("ample", MARKET)).budgetWarning, undefined);
  const { budgetWarning = "" } = await client.createStudy("s", { ...MARKET, maxMatchings: 2, seatEveryone: true });
  assert.match(budgetWarning, /unlikely to certify/);
  assert.deepEqual(warn.mock.calls.map((call) => call.arguments[0]), [`study "s": ${budgetWarning}`]);
  await assert.rejects(client.createStudy("s", { ...MARKET, maxMatchings: 2 }), { message: /seat.everyone/ });
});

test("stayClose reaches the server", async (t) => {
  const client = await startClient(t);
  await assert.rejects(client.createStudy("s", { ...MARKET, stayClose: 2 }), { message: /stay close is a share/ });
});

test("a plan has the budget and the tolerance that it is given", async (t) => {
  const client = await startClient(t);
  const history = [{ player: "ann", arm: "south", reward: 0.9 }];
  const plan = await client.plan({ ...MARKET, maxMatchings: 7, tolerance: 0.25, prior: WISHES, history });
  assert(plan.purchases.find(({ matchings }) => matchings === 7)?.shareRight);
  assert(plan.costs.find(({ tolerance }) => tolerance === 0.25)?.high);
  assert.match(plan.assumptions, /fit the history/);
  await assert.rejects(client.plan({ ...MARKET, noiseSd: "auto" }), { message: /scale of the rewards/ });
});
