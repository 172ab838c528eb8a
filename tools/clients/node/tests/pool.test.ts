import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { test } from "node:test";

import { ANSWER, answered, counted, LONG_BATCH, Server, startClient, taste } from "./support";

test("workers share a batch, and take over from one that is killed", async (t) => {
  const server = await Server.start(t, "--in-memory");
  const client = server.client();
  const { pendingRewards } = await (await client.createStudy("s", LONG_BATCH)).progress();
  const hang = `new (require(process.argv[1]).Client)(process.argv[2]).openStudy("s").then((study) =>
    study.run(() => new Promise(() => console.log("working")), { lease: { matchings: 3 } }))`;
  const doomed = spawn(process.execPath, ["-e", hang, join(__dirname, "../src"), server.address]);
  t.after(() => doomed.kill("SIGKILL"));
  await once(doomed.stdout, "data");

  // Nobody goes on until all three hold a matching.
  const busy = new Set<number>();
  const death = once(doomed, "exit");
  const measure = counted(taste);
  const work = async (worker: number) =>
    (await client.openStudy("s")).run(
      async (...trial) => {
        if (busy.add(worker).size === 3) doomed.kill("SIGKILL");
        await death;
        return measure(...trial);
      },
      { lease: { matchings: 5 } },
    );
  for (const { matching } of await Promise.all([1, 2, 3].map(work))) assert.deepEqual(matching, ANSWER);
  assert.equal(measure.measured.size, pendingRewards);
});

test("each Study asks as a worker of its own, unless it gives an id", async (t) => {
  const client = await startClient(t);
  const [one, other] = [await client.createStudy("s", LONG_BATCH), await client.openStudy("s")];
  const lease = { matchings: 2 };
  const held = await one.ask({ lease });
  assert.deepEqual([held.length, await one.ask({ lease })], [2, held]);
  assert.notDeepEqual(await other.ask({ lease }), held);
  assert.deepEqual(await one.ask({ lease, workerId: "rig" }), await other.ask({ lease, workerId: "rig" }));
  await one.tell(answered(held));
  assert.notDeepEqual(await one.ask({ lease }), held);

  await assert.rejects(one.ask({ workerId: "rig" }), { message: /go together/ });
  await assert.rejects(one.ask({ lease: { seconds: -1 } }), { message: /seconds/ });
  await assert.rejects(one.ask({ lease: { matchings: 0.5 } }), { message: /matchings is 0.5/ });
  await assert.rejects(one.run(taste, { lease, players: ["ann"] }), { message: /cannot name players/ });
});
