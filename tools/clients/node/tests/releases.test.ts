import assert from "node:assert/strict";
import { test, type TestContext } from "node:test";

import { StablemateError } from "../src";
import { api } from "../src/api";
import { Connection } from "../src/connection";
import { ANSWER, MARKET, Server, startClient, taste } from "./support";

const WISHFUL = { ...MARKET, prior: { wishes: { ann: ["north"] } } };

/** Makes the server look like release 0.2, which sends no details and no stop reason. */
function hideNewerFields(t: TestContext): void {
  t.mock.method(api.Refusal, "deserialize", () => ({ details: [] }));
  const hide = (key: string, value: unknown) => (key === "stopReason" ? "STOP_REASON_UNSPECIFIED" : value);
  // eslint-disable-next-line @typescript-eslint/unbound-method -- It is applied to its own `this`.
  const { call } = Connection.prototype;
  t.mock.method(Connection.prototype, "call", async function (this: Connection, ...words: Parameters<typeof call>) {
    return JSON.parse(JSON.stringify(await call.apply(this, words), hide)) as unknown;
  });
}

test("a server of release 0.2 takes a prior and budgeted, and its errors have no details", async (t) => {
  hideNewerFields(t);
  const client = await startClient(t);
  await assert.rejects(client.openStudy("s"), (error) => error instanceof StablemateError && !error.details);
  await client.createStudy("s", { ...WISHFUL, algorithm: "budgeted", maxMatchings: 6 });
});

test("an error of this release's server has a code and values", async (t) => {
  const details = { code: "unknown_study", values: { study: "absent" } };
  await assert.rejects((await startClient(t)).openStudy("absent"), { code: "NOT_FOUND", details });
});

test("an update on a server of release 0.2 is not taken for an outage", async (t) => {
  hideNewerFields(t);
  const study = await (await Server.start(t)).client({ retryForMs: 0 }).createStudy("s", MARKET);
  let calls = 0;
  const { matching } = await study.run(async (player, arm) => {
    if (++calls === 3) await study.update({ tolerance: 0.01 });
    return taste(player, arm);
  });
  assert.deepEqual(matching, ANSWER);
});

for (const release of ["this release", "release 0.2"]) {
  test(`a server of ${release} gives each stop reason`, async (t) => {
    if (release !== "this release") hideNewerFields(t);
    t.mock.method(process, "emitWarning", () => undefined);
    const client = await startClient(t);
    const study = await client.createStudy("s", { ...MARKET, maxMatchings: 2 });
    assert.equal((await study.progress()).stopReason, null);
    assert.equal((await study.run(taste)).stopReason, "budget_spent");
    await study.raiseBudget(10_000);
    assert.equal((await study.run(taste)).stopReason, "certified");
    const noisy = await client.createStudy("noisy", { ...MARKET, noiseSd: 0.01 });
    assert.equal((await noisy.run((_, __, index) => 20 * Math.sin(index))).stopReason, "noise_conflict");
    const history = [{ player: "ann", arm: "north", reward: 1 }];
    assert.equal((await client.assess({ ...MARKET, history })).stopReason, "history_too_short");
  });
}
