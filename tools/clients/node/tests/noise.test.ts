import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { ANSWER, BINARY, MARKET, Server, startClient, taste, temporaryFolder } from "./support";

function latency(player: string, arm: string, index: number): number {
  return 150 - 50 * taste(player, arm) + 20 * Math.sin(index);
}

for (const noiseSd of ["auto", 30] as const) {
  test(`a wrong scale draws a warning, and the study goes on with ${noiseSd}`, async (t) => {
    const warn = t.mock.method(process, "emitWarning", () => undefined);
    const client = await startClient(t);
    const costs = { ...MARKET, minimize: true };
    const stopped = await (await client.createStudy("s", { ...costs, noiseSd: 0.01 })).run(latency);
    assert.equal(stopped.status, "budget_exhausted");
    assert(String(warn.mock.calls[0]?.arguments[0]).includes(stopped.noiseConflict?.message ?? assert.fail()));

    const study = await client.createStudy("s", { ...costs, noiseSd });
    assert.equal((await study.progress()).rewards, stopped.rewards);
    const { status, matching, noiseConflict, replayed } = await study.run(latency);
    assert.deepEqual([status, matching, noiseConflict, replayed], ["certified", ANSWER, undefined, false]);
    assert.equal(warn.mock.calls.length, 1);
  });
}

test("with unknown noise, a first reward has no interval", async (t) => {
  const study = await (await startClient(t)).createStudy("s", { ...MARKET, noiseSd: "auto", maxMatchings: 2 });
  const { samples, low, high } = (await study.run(latency)).matches[0]?.estimate ?? assert.fail();
  assert.deepEqual([samples, low, high], [1, undefined, undefined]);
});

test("a replayed study says so", async (t) => {
  const server = await Server.start(t, "--in-memory");
  const study = await server.client().createStudy("s", MARKET);
  const log = join(temporaryFolder(t), "log.csv");
  writeFileSync(log, "player,arm,reward\nann,north,0\nann,south,1\nbo,north,1\nbo,south,0\n");
  execFileSync(BINARY, ["oracle", "--server", server.address, "--study", "s", "--replay", log], {
    stdio: "pipe",
  });
  assert.equal((await study.result()).replayed, true);
});
