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

test("a prior has one entry for both sides of a pair, and the server leaves out those not allowed", async (t) => {
  const rankings = { north: ["bo", "ann"], south: ["bo"] };
  const armMeans = { ann: { north: 0.2 }, bo: { north: 0.4 } };
  const prior = { means: { ann: { north: 0.1, south: 0.3 } }, armMeans };
  assert.deepEqual(marketParts({ rankings, prior }).at(-1)?.market.priorEntries, [
    { player: "ann", arm: "north", value: 0.1, armValue: 0.2 },
    { player: "ann", arm: "south", value: 0.3 },
    { player: "bo", arm: "north", armValue: 0.4 },
  ]);
  const client = await startClient(t);
  await client.createStudy("s", { rankings, twoSided: true, prior });
  // Creating it again succeeds only with the same prior.
  await client.createStudy("s", { rankings, twoSided: true, prior: { means: { ann: { north: 0.1 } }, armMeans } });
});

test("a large prior goes in parts", () => {
  const players = Array.from({ length: 300 }, (_, i) => `p${i}`);
  const arms = Array.from({ length: 200 }, (_, i) => `a${i}`);
  const wishes = new Map(players.map((player) => [player, arms]));
  const parts = marketParts({ ...MARKET, prior: { wishes } }).filter(({ market }) => market.priorEntries);
  assert.deepEqual(parts.map(({ market }) => market.priorIsRanks), [true, true, true]);
});

test("the server names a prior's wrong name, with a code and values", async (t) => {
  const client = await startClient(t);
  const cases: [Prior, RegExp, string, object][] = [
    [{ wishes: { cy: ["north"] } }, /"cy"/, "prior_unknown_player", { player: "cy" }],
    [{ means: { ann: { east: 1 } } }, /"east"/, "prior_unknown_arm", { player: "ann", arm: "east" }],
    [{ wishes: { ann: ["north", "north"] } }, /"north"/, "prior_repeated", { player: "ann", arm: "north" }],
  ];
  for (const [prior, message, code, values] of cases) {
    const refusal = { code: "INVALID_ARGUMENT", message, details: { code, values } };
    await assert.rejects(client.createStudy("s", { ...MARKET, prior }), refusal);
  }
});

test("a prior of the wrong shape is named", () => {
  const cases: [object, RegExp][] = [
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
