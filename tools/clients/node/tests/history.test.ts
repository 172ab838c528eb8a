import assert from "node:assert/strict";
import { test } from "node:test";

import { type Observation, StablemateError } from "../src";
import { Connection } from "../src/connection";
import { ANSWER, answered, MARKET, Server, startClient, taste } from "./support";

type CallWords = Parameters<Connection["call"]>;

function ratings(perPair: number): Observation[] {
  const round = ["ann", "bo"].flatMap((player) =>
    ["north", "south"].map((arm) => ({ player, arm, reward: taste(player, arm) })),
  );
  return Array.from({ length: perPair }, () => round).flat();
}

test("a history set is given at creation, replaced by name, and removed", async (t) => {
  const client = (await Server.start(t)).client();
  const history = [...ratings(1), { player: "bo", arm: "north", reward: null }];
  const study = await client.createStudy("s", { ...MARKET, history: history.values(), historyName: "spring" });
  const first = await study.result();
  assert.deepEqual([first.history, first.historyRewards], [[{ name: "spring", rewards: 4 }], 4]);

  assert.match((await study.observe("spring", ratings(20))).lines[0] ?? "", /"spring" is replaced/);
  assert.deepEqual(await study.observe("spring", ratings(20)), { lines: [], warnings: [] });
  await assert.rejects(study.observe("copy", ratings(20)), { code: "ALREADY_EXISTS", message: /"spring"/ });
  assert.match((await study.observe("grown", ratings(100))).warnings[0] ?? "", /count twice/);
  assert.equal((await study.progress()).status, "certified");

  await study.removeHistory("grown");
  assert.match((await study.removeHistory("grown")).warnings[0] ?? "", /has no history "grown"/);
  assert.equal((await study.progress()).historyRewards, 80);
});

test("a bad history is named, and changes nothing", async (t) => {
  const study = await (await startClient(t)).createStudy("s", MARKET);
  assert(!("certifiedTolerance" in (await study.result())));
  const cases: [object, RegExp][] = [
    [{ player: "cy" }, /no player "cy"/],
    [{ reward: 7 }, /"ann".*7/],
    [{ reward: "" }, /not a number.*reward: ''/],
    [{ reward: undefined }, /not a number/],
    [{ reward: { player: 1, arm: null } }, /not a number/],
    [{ reward: { player: 1, arm: 1 } }, /not two-sided/],
  ];
  for (const [fault, message] of cases) {
    const rows = [...ratings(1), { player: "ann", arm: "north", reward: 0.5, ...fault }];
    await assert.rejects(study.observe("log", rows), { code: "INVALID_ARGUMENT", message });
  }
  await assert.rejects(study.observe("log", []), { message: /has no reward/ });
  const answers = answered(await study.ask());
  await study.tell(answers);
  await assert.rejects(study.observe("log", answers), { code: "ALREADY_EXISTS", message: /own answers/ });
  assert.deepEqual((await study.result()).history, []);
});

test("a history alone is assessed, even one that outgrows a message", async (t) => {
  const client = await startClient(t);
  const few = await client.assess({ ...MARKET, history: ratings(3), estimates: true });
  assert.deepEqual([few.status, few.estimates.length, few.comparisons], ["budget_exhausted", 4, []]);
  assert(few.helpfulTrials?.[0]?.trials);
  await assert.rejects(client.assess({ ...MARKET, history: [] }), { code: "INVALID_ARGUMENT" });

  const both = ratings(100).map((row) => ({ ...row, reward: { player: row.reward as number, arm: 0.5 } }));
  const long = Array<Observation>(250_000).fill({ player: "bo", arm: "north", reward: { player: 1, arm: 1 } });
  const many = await client.assess({ ...MARKET, twoSided: true, history: [...both, ...long] });
  assert.deepEqual([many.matching, many.historyRewards, many.certifiedTolerance], [ANSWER, 250_400, 0]);
});

test("a server of release 0.1 is not left to ignore history, priors, leases or corrections", async (t) => {
  const client = await startClient(t);
  const hide = (key: string, value: unknown) => (key === "acceptedRewards" ? null : value);
  // eslint-disable-next-line @typescript-eslint/unbound-method -- It is applied to its own `this`.
  const { call } = Connection.prototype;
  t.mock.method(Connection.prototype, "call", async function (this: Connection, ...words: CallWords) {
    return JSON.parse(JSON.stringify(await call.apply(this, words), hide)) as unknown;
  });
  const tooOld = { code: "UNIMPLEMENTED", message: /too old/ };
  await assert.rejects(client.createStudy("h", { ...MARKET, history: ratings(1) }), tooOld);
  await assert.rejects(client.createStudy("p", { ...MARKET, prior: { wishes: { ann: ["north"] } } }), tooOld);
  await assert.rejects(client.createStudy("e", { ...MARKET, seatEveryone: true }), tooOld);
  const study = await client.createStudy("s", MARKET);
  await assert.rejects(study.run(taste, { lease: {} }), tooOld);
  await assert.rejects(study.ask({ lease: {} }), tooOld);
  await assert.rejects(study.correct([]), tooOld);

  // It lacks ListChanges, by which the client finds the release.
  const refusal = new StablemateError("UNIMPLEMENTED", "");
  t.mock.method(Connection.prototype, "call", () => Promise.reject(refusal));
  await assert.rejects(client.createStudy("b", { ...MARKET, algorithm: "budgeted" }), tooOld);
});
