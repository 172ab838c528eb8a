import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { StablemateError, type StudyOptions } from "../src";
import { authorize } from "../src/channel";
import { ANSWER, LONG_BATCH, MARKET, Server, startClient, taste, temporaryFolder } from "./support";

test("creating is idempotent, and errors carry the server's message", async (t) => {
  const client = await startClient(t);
  await (await client.createStudy("s", MARKET)).run(taste);
  assert.equal((await (await client.createStudy("s", MARKET)).progress()).status, "certified");
  await assert.rejects(client.createStudy("s", { ...MARKET, delta: 0.2 }), { code: "ALREADY_EXISTS" });
  await assert.rejects(client.openStudy("other"), StablemateError);
  await assert.rejects(client.openStudy("other"), { code: "NOT_FOUND", message: /other/ });
});

test("a bad market or setting is named", async (t) => {
  const client = await startClient(t);
  const cases: [Partial<StudyOptions>, RegExp][] = [
    [{ delta: 0 }, /delta/],
    [{ capacities: { west: 2 } }, /"west", which has no ranking/],
    [{ capacities: { north: 1.5 } }, /capacity of "north" is 1.5/],
    [{ players: ["ann"] }, /"north" ranks "bo"/],
    [{ maxMatchings: Infinity }, /maxMatchings is Infinity/],
    [{ rewardRange: [0, 5], noiseSd: 1 }, /not both/],
    [{ noiseSd: "Auto" as unknown as number }, /'Auto', not a number or "auto"/],
    [{ algorithm: "best" as "naive" }, /"best" is not one of/],
  ];
  for (const [options, message] of cases) {
    await assert.rejects(client.createStudy("s", { ...MARKET, ...options }), {
      code: "INVALID_ARGUMENT",
      message,
    });
  }
});

test("a result has estimates and reasons, whatever the names", async (t) => {
  const study = await (
    await startClient(t)
  ).createStudy("s", {
    rankings: { north: ["ann", "bo"], south: ["bo", "ann"], constructor: ["__proto__"] },
    capacities: { constructor: 0 },
  });
  await study.run(taste);
  const result = await study.result({ comparisons: true, estimates: true });
  assert.deepEqual(Object.entries(result.matching), [...Object.entries(ANSWER), ["__proto__", null]]);
  assert.deepEqual(
    result.matches.map((match) => match.unmatchedReason),
    [null, null, "no_seats"],
  );
  const { side, better, worse, sure } =
    result.comparisons.find(({ agent }) => agent === "ann") ?? assert.fail();
  assert.deepEqual([side, better, worse, sure], ["players", "south", "north", true]);
  assert.equal(result.estimates[0]?.estimate?.mean?.toFixed(6), "0.100000");
});

test("ask and tell finish a study, and count a repeated answer once", async (t) => {
  const study = await (await startClient(t)).createStudy("s", LONG_BATCH);
  const answers = (await study.ask())
    .flat()
    .map((trial) => ({ ...trial, reward: taste(trial.player, trial.arm) }));
  const first = answers[0] ?? assert.fail();
  assert.equal((await study.ask({ players: ["bo"] })).flat().length, answers.length / 2);
  await assert.rejects(study.tell([first, { ...first, arm: "west" }]), { message: /"west".*no such arm/ });
  assert.deepEqual(await study.tell([first]), { accepted: 1, duplicates: 0 });
  await assert.rejects(study.tell([{ ...first, reward: 0.5 }]), { code: "ALREADY_EXISTS" });
  assert.deepEqual(await study.tell(answers), { accepted: answers.length - 1, duplicates: 1 });
  assert.deepEqual(await study.ask(), []);
  assert.deepEqual((await study.result()).matching, ANSWER);
});

test("a market, a batch and a result may each outgrow a message", async (t) => {
  const players = Array.from({ length: 25_000 }, (_, index) => String(index).padStart(200, "p"));
  const study = await (
    await startClient(t)
  ).createStudy("s", {
    ...LONG_BATCH,
    rankings: { north: players, south: players },
    capacities: { north: players.length, south: players.length },
    maxMatchings: 4,
  });
  const trials = (await study.ask()).flat();
  assert.equal(trials.length, (await study.progress()).pendingRewards);
  const told = trials.slice(0, 45_000).map((trial) => ({ ...trial, reward: 0.5 }));
  assert.equal((await study.tell(told)).accepted, 45_000);
  const result = await study.runMatchings((matching) => matching.map(() => 0.5));
  assert.equal(result.rewards, 100_000);
  assert.deepEqual(Object.keys(result.matching), players);
});

test("a server that was never reached is not waited for, nor is a proxy used for loopback", async (t) => {
  const [server, gone] = await Promise.all([Server.start(t, "--in-memory"), Server.start(t, "--in-memory")]);
  await gone.kill();
  await assert.rejects(gone.client().createStudy("s", MARKET), {
    code: "UNAVAILABLE",
    message: /^cannot reach 127/,
  });

  const environment = process.env;
  t.after(() => (process.env = environment));
  process.env = { grpc_proxy: `http://${gone.address}` };
  assert.equal((await server.client().createStudy("s", MARKET)).id, "s");
});

test("TLS and a token", async (t) => {
  const cwd = temporaryFolder(t);
  const request = "req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=localhost";
  execFileSync("openssl", request.split(" "), { cwd, stdio: "ignore" });
  writeFileSync(join(cwd, "token"), "sesame");
  const files = [
    "--tls-cert",
    join(cwd, "cert"),
    "--tls-key",
    join(cwd, "key"),
    "--token-file",
    join(cwd, "token"),
  ];
  const server = await Server.start(t, "--in-memory", ...files);
  const address = server.address.replace("127.0.0.1", "localhost");
  const tls = { ca: readFileSync(join(cwd, "cert")) };

  process.env.STABLEMATE_TOKEN = "sesame";
  const client = server.client({ tls }, address);
  const mistaken = server.client({ tls, token: "barley" }, address);
  const distrustful = server.client({ tls: true }, address);
  delete process.env.STABLEMATE_TOKEN;
  assert.deepEqual((await (await client.createStudy("s", MARKET)).run(taste)).matching, ANSWER);
  await assert.rejects(mistaken.openStudy("s"), { code: "UNAUTHENTICATED" });
  await assert.rejects(distrustful.openStudy("s"), { code: "UNAVAILABLE", message: /certificate/ });
});

test("TLS to an IP address sends no address as the server's name, and checks the certificate", async (t) => {
  const warn = t.mock.method(process, "emitWarning");
  const connect = async (names: string) => {
    const cwd = temporaryFolder(t);
    const request = `req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=test -addext subjectAltName=${names}`;
    execFileSync("openssl", request.split(" "), { cwd, stdio: "ignore" });
    const [cert, key] = [join(cwd, "cert"), join(cwd, "key")];
    const server = await Server.start(t, "--in-memory", "--tls-cert", cert, "--tls-key", key);
    return server.client({ tls: { ca: readFileSync(cert) } }).createStudy("s", MARKET);
  };
  assert.equal((await connect("IP:127.0.0.1")).id, "s");
  // Older Nodes only warn of what newer ones refuse.
  assert.deepEqual(warn.mock.calls, []);
  await assert.rejects(connect("IP:127.0.0.2,DNS:ip-address.invalid"), { message: /not in the cert/ });
});

test("a token goes in plain text only to this machine, unless allowed", () => {
  const sent = (address: string, allowInsecure = false) =>
    authorize(address, { token: "sesame", allowInsecure }).get("authorization");
  for (const address of ["127.0.0.1:1", "[::1]:1", "localhost:1", "unix:socket"]) {
    assert.deepEqual(sent(address), ["Bearer sesame"]);
  }
  assert.throws(() => sent("127.0.0.1.example:1"), /plain text/);
  assert.deepEqual(sent("127.0.0.1.example:1", true), ["Bearer sesame"]);
  assert.throws(() => authorize("localhost:1", { token: "two\nlines" }), /one word/);
});
