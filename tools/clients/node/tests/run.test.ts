import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import type { Reward } from "../src";
import { ANSWER, BINARY, counted, LONG_BATCH, MARKET, Server, startClient, taste } from "./support";

const broken = new Error("the rig broke");

const faults: [string, () => unknown, object][] = [
  ["an exception", () => Promise.reject(broken), (error: unknown) => error === broken],
  ["NaN", () => NaN, { code: "INVALID_ARGUMENT", message: /^trial \d+ of "\w+" with "\w+".* NaN/ }],
  ["a reward out of range", () => 7, { message: /is 7, outside \[0, 1\]/ }],
  ["a forgotten return", () => undefined, { message: /is undefined, not a finite number/ }],
];
for (const [name, fault, error] of faults) {
  test(`${name} reaches the caller after the rewards before it are delivered`, async (t) => {
    const study = await (await startClient(t)).createStudy("s", LONG_BATCH);
    const { pendingRewards } = await study.progress();
    let calls = 0;
    await assert.rejects(
      study.run((player, arm) => (++calls > 5 ? (fault() as Reward) : taste(player, arm))),
      error,
    );
    assert.equal((await study.progress()).pendingRewards, pendingRewards - 5);
  });
}

test("rewards measured while the server is away are kept for the next run", async (t) => {
  const server = await Server.start(t);
  const study = await server.client({ retryForMs: 0 }).createStudy("s", LONG_BATCH);
  const measure = counted(async (player, arm) => {
    if (measure.measured.size === 5) await server.kill();
    return taste(player, arm);
  });
  await assert.rejects(study.run(measure), { code: "UNAVAILABLE", message: /^gave up on 127/ });
  await server.restart();
  for (let tries = 0; tries < 300 && !(await study.progress().catch(() => false)); tries++) await sleep(50);
  assert.equal((await study.run(measure)).rewards, measure.measured.size);
});

test("a slow trial is reported before the next ends", async (t) => {
  const study = await (await startClient(t)).createStudy("s", LONG_BATCH);
  const before = (await study.progress()).pendingRewards;
  let calls = 0;
  const run = study.run(async () => {
    if (++calls === 1) return sleep(60, 0.5);
    for (let tries = 0; tries < 300 && (await study.progress()).pendingRewards === before; tries++)
      await sleep(50);
    assert.equal((await study.progress()).pendingRewards, before - 1);
    throw broken;
  });
  await assert.rejects(run, broken);
});

test("an abort delivers what was measured", async (t) => {
  const study = await (await startClient(t)).createStudy("s", LONG_BATCH);
  const { pendingRewards } = await study.progress();
  const controller = new AbortController();
  const measure = counted(() => {
    if (measure.measured.size === 2) controller.abort(broken);
    return 0.5;
  });
  await assert.rejects(study.run(measure, { signal: controller.signal }), broken);
  assert.equal((await study.progress()).pendingRewards, pendingRewards - 3);
});

test("closing the client ends a run that is waiting", async (t) => {
  const client = await startClient(t);
  const study = await client.createStudy("s", MARKET);
  const run = study.run(taste, { players: ["ann"] });
  await assert.rejects(study.run(taste), { code: "FAILED_PRECONDITION" });
  client.close();
  await assert.rejects(run, { code: "CANCELLED", message: "the client is closed" });
});

test("one bad reward in a matching does not cost the other", async (t) => {
  const study = await (await startClient(t)).createStudy("s", LONG_BATCH);
  const { pendingRewards } = await study.progress();
  await assert.rejects(
    study.runMatchings(() => [0.5]),
    { message: /a list of 2 rewards/ },
  );
  await assert.rejects(
    study.runMatchings(() => [NaN, 0.5]),
    { message: /NaN/ },
  );
  assert.equal((await study.progress()).pendingRewards, pendingRewards - 1);
});

test("a two-sided study learns from both rewards, some of them missing", async (t) => {
  const study = await (
    await startClient(t)
  ).createStudy("s", { ...MARKET, twoSided: true, rewardRange: [1, 9] });
  await assert.rejects(
    study.run(() => 5),
    { message: /needs \{ player, arm \}/ },
  );
  const result = await study.runMatchings((trials) =>
    trials.map(({ player, arm, index }) =>
      index === 0 ? null : { player: arm === "north" ? 8 : 2, arm: player === "bo" ? 7 : 3 },
    ),
  );
  assert.deepEqual(result.matching, ANSWER);
  assert.equal(result.missingRewards, 4);
  const bo = result.matches.find(({ player }) => player === "bo");
  assert.deepEqual([bo?.estimate?.mean, bo?.armEstimate?.mean], [8, 7]);
});

test("two oracles each get only their own player", async (t) => {
  const client = await startClient(t);
  await client.createStudy("s", MARKET);
  const serve = async (own: string) =>
    (await client.openStudy("s")).run((player, arm) => (player === own ? taste(player, arm) : NaN), {
      players: [own],
    });
  for (const { matching } of await Promise.all([serve("ann"), serve("bo")]))
    assert.deepEqual(matching, ANSWER);
});

test("a study that ran out goes on after its budget is raised", async (t) => {
  const study = await (await startClient(t)).createStudy("s", { ...MARKET, maxMatchings: 4 });
  assert.equal((await study.run(taste)).status, "budget_exhausted");
  await study.raiseBudget(10_000);
  assert.equal((await study.run(taste)).status, "certified");
});

test("the client passes the conformance check", () => {
  const oracle = [process.execPath, join(__dirname, "conformance_oracle.js"), "{server}", "{study}"];
  const { status, stdout, stderr } = spawnSync(BINARY, ["conformance", "--", ...oracle], {
    encoding: "utf8",
  });
  assert.equal(status, 0, stdout + stderr);
});
