import assert from "node:assert/strict";
import { test } from "node:test";

import { ANSWER, answered, counted, MARKET, Server, startClient, taste } from "./support";

const WITH_CY = { rankings: { north: ["cy", "ann", "bo"], south: ["bo", "ann"], west: ["cy"] } };

test("answers of any batch are replaced or withdrawn, and the changes are listed", async (t) => {
  const study = await (await Server.start(t)).client().createStudy("s", MARKET);
  const tellAll = async () => {
    const answers = answered(await study.ask());
    await study.tell(answers);
    return answers[0] ?? assert.fail();
  };
  const fixes = [
    { ...(await tellAll()), reward: 0.5 },
    { ...(await tellAll()), reward: null },
  ];
  await assert.rejects(study.tell(fixes), { code: "ALREADY_EXISTS" });
  const { corrected, late, change } = await study.correct(fixes);
  assert.deepEqual([corrected, late, (await study.progress()).missingRewards], [2, undefined, 1]);
  assert.deepEqual(await study.correct(fixes), { accepted: 0, duplicates: 2, corrected: 0 });
  await assert.rejects(study.correct(fixes.map((fix) => ({ ...fix, index: 999 }))), { message: /999/ });

  const changes = await study.changes();
  assert.deepEqual([changes.length, changes.flatMap(({ lines }) => lines)], [2, change?.lines]);
  assert.deepEqual(changes[1]?.time, change?.time ?? assert.fail());
});

test("advancing twice closes one batch, whose stragglers come late", async (t) => {
  const study = await (await startClient(t)).createStudy("s", MARKET);
  const answers = answered(await study.ask());
  assert.match((await study.advance(1)).lines[0] ?? "", /batch 1 has closed/);
  assert.deepEqual((await study.advance(1)).lines, []);
  await assert.rejects(study.advance(3), { message: /the open batch is 2/ });
  const { accepted, late, change } = await study.tell(answers);
  assert.deepEqual([accepted, late], [answers.length, true]);
  assert.match(change?.lines[0] ?? "", /late reward/);
});

test("ask and tell notice those whom another caller's update adds", async (t) => {
  const client = await startClient(t);
  const study = await client.createStudy("s", MARKET);
  const [asker, teller] = [await client.openStudy("s"), await client.openStudy("s")];
  await Promise.all([asker.ask(), teller.ask()]);
  const { lines } = await study.update({ ...WITH_CY, dryRun: true });
  assert.match(lines.join(), /"cy"/);
  assert.deepEqual((await study.update(WITH_CY)).lines.slice(0, lines.length), lines);
  const answers = answered(await asker.ask({ players: ["cy"] }));
  assert.equal(answers[0]?.player, "cy");
  assert.equal((await teller.tell(answers)).accepted, answers.length);
});

test("an update may set only the tolerance, but not half a market", async (t) => {
  const study = await (await startClient(t)).createStudy("s", { ...MARKET, tolerance: 0.1 });
  await assert.rejects(study.update({}), { message: /needs a market, a tolerance or both/ });
  await assert.rejects(study.update({ capacities: { north: 2 }, tolerance: 0 }), { message: /no ranking/ });
  await assert.rejects(study.update({ rankings: {}, tolerance: 0 }), { code: "INVALID_ARGUMENT" });
  assert.equal((await study.update({ tolerance: 0 })).lines[0], "the tolerance went from 0.1 to 0");
});

for (const lease of [undefined, {}]) {
  test(`a run ${lease ? "in" : "outside"} the pool lives through updates with no time to retry`, async (t) => {
    const study = await (await Server.start(t)).client({ retryForMs: 0 }).createStudy("s", MARKET);
    const measure = counted(async (player, arm) => {
      const { size } = measure.measured;
      if (size < 18 && size % 3 === 2) await study.update(size % 2 === 0 ? WITH_CY : MARKET);
      return taste(player, arm);
    });
    const { matching, rewards, historyRewards = 0 } = await study.run(measure, { lease });
    assert.deepEqual([matching, rewards + historyRewards], [ANSWER, measure.measured.size]);
    assert(historyRewards >= 6 && [...measure.measured].some((trial) => trial.startsWith("cy")));
  });
}

test("a run's last rewards arrive even if the study stops without them, and another told one", async (t) => {
  const roomy = { ...MARKET, capacities: { north: 2, south: 2 }, maxMatchings: 2 };
  const study = await (await startClient(t)).createStudy("s", roomy);
  await study.tell(answered((await study.ask()).slice(1)));
  const result = await study.runMatchings(async (trials) => {
    await study.tell([{ ...(trials[0] ?? assert.fail()), reward: 0.5 }]);
    await study.advance(1);
    return trials.map(() => 1);
  });
  assert.deepEqual([result.rewards, result.historyRewards], [3, 1]);
});
