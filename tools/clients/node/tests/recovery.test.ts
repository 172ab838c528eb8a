import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { Description } from "../src/description";
import { Proxy } from "./proxy";
import { ANSWER, BINARY, counted, LONG_BATCH, MARKET, Server, startClient, taste } from "./support";

const broken = new Error("the rig broke");

for (const [finder, message] of [
  ["client", /is 1000000000000, outside/],
  ["server", /outcome/],
] as const) {
  test(`a reward that the ${finder} finds too large for the noise does not cost the others`, async (t) => {
    // As with a server that does not say what it accepts.
    if (finder === "server") t.mock.method(Description.prototype, "checked", (_: unknown, x: number) => x);
    const study = await (await startClient(t)).createStudy("s", { ...LONG_BATCH, noiseSd: 1 });
    const { pendingRewards } = await study.progress();
    let calls = 0;
    const measure = (player: string, arm: string) => (++calls === 6 ? 1e12 : taste(player, arm));
    await assert.rejects(study.run(measure), { code: "INVALID_ARGUMENT", message });
    assert.equal((await study.progress()).pendingRewards, pendingRewards - calls + 1);
    assert.equal((await study.run(measure)).rewards, calls - 1);
  });
}

test("a trial told by another costs an aborted run no other", async (t) => {
  const study = await (await startClient(t)).createStudy("s", LONG_BATCH);
  const { pendingRewards } = await study.progress();
  const first = (await study.ask())[0]?.[0] ?? assert.fail();
  const controller = new AbortController();
  const measure = counted(async (player, arm) => {
    if (measure.measured.size === 0) await study.tell([{ ...first, index: 5, reward: 0.5 }]);
    if (measure.measured.size === 29) controller.abort(broken);
    return taste(player, arm);
  });
  await assert.rejects(study.run(measure, { signal: controller.signal }), broken);
  assert.equal((await study.progress()).pendingRewards, pendingRewards - 30);
});

test("a proxy that resets the stream loses no reward", async (t) => {
  const server = await Server.start(t, "--in-memory");
  const proxy = await Proxy.start(t, server.address);
  const study = await server.client({}, proxy.address).createStudy("s", LONG_BATCH);
  const { pendingRewards } = await study.progress();
  let calls = 0;
  const measure = counted(async (player, arm) => {
    if ([3, 9, 12].includes(++calls)) {
      proxy.resetStream();
      await sleep(60);
    }
    if (calls === 9) throw broken;
    return taste(player, arm);
  });
  await assert.rejects(study.run(measure), broken);
  assert.equal((await study.progress()).pendingRewards, pendingRewards - 8);
  assert.equal((await study.run(measure)).rewards, measure.measured.size);
});

test("resets of a waiting oracle do not add up to an outage", async (t) => {
  const server = await Server.start(t, "--in-memory");
  const proxy = await Proxy.start(t, server.address);
  const study = await server.client({ retryForMs: 20 }, proxy.address).createStudy("s", LONG_BATCH);
  const other = await server.client().openStudy("s");
  const answerAll = async (player: string) => {
    const trials = (await other.ask({ players: [player] })).flat();
    await other.tell(trials.map((trial) => ({ ...trial, reward: taste(player, trial.arm) })));
  };
  await answerAll("ann");
  const finish = async () => {
    for (let tries = 0; tries < 300 && proxy.resetsLeft > 0; tries++) await sleep(50);
    await answerAll("bo");
  };
  proxy.resetsLeft = 3;
  const [result] = await Promise.all([study.run(taste, { players: ["ann"] }), finish()]);
  assert.deepEqual(result.matching, ANSWER);
});

test("the names are downloaded once for each study of an id", async (t) => {
  const server = await Server.start(t, "--in-memory");
  const proxy = await Proxy.start(t, server.address);
  const client = server.client({}, proxy.address);
  const players = Array.from({ length: 1000 }, (_, index) => String(index).padStart(200, "p"));
  const study = await client.createStudy("s", { rankings: { north: players, south: players } });
  const trial = (await study.ask())[0]?.[0] ?? assert.fail();
  const before = proxy.bytesToClient;
  await study.tell([{ ...trial, reward: 0.5 }]);
  assert(proxy.bytesToClient - before < 10_000);

  execFileSync(BINARY, ["study", "delete", "s", "--server", server.address], { stdio: "pipe" });
  await client.createStudy("s", MARKET);
  assert.equal((await study.ask({ players: ["ann"] }))[0]?.[0]?.player, "ann");
});

test("a request that cannot be serialized is not taken for a reset", async (t) => {
  const study = await (await startClient(t)).createStudy("s", MARKET);
  const options = { lease: true } as object;
  const refusal = { code: "INVALID_ARGUMENT", message: /lease/ };
  await assert.rejects(study.ask(options), refusal);
  await assert.rejects(study.run(taste, options), refusal);
});
