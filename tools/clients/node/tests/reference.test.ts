import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import type { Algorithm } from "../src";
import { counted, Server, startClient } from "./support";

const FOLDER = join(__dirname, "../../../../../tests/data/reference-runs/n03-setting1");
const G = 0x9e3779b97f4a7c15n;

function mix(input: bigint): bigint {
  let z = BigInt.asUintN(64, input + G);
  z = BigInt.asUintN(64, (z ^ (z >> 30n)) * 0xbf58476d1ce4e5b9n);
  z = BigInt.asUintN(64, (z ^ (z >> 27n)) * 0x94d049bb133111ebn);
  return z ^ (z >> 31n);
}

function tape(seed: number, player: number, arm: number, index: number): number {
  const key = mix(mix(mix(BigInt(seed)) + BigInt(player)) + BigInt(arm));
  return Number(mix(key + BigInt(index) * G) >> 11n) / 2 ** 53;
}

function rows(file: string): string[][] {
  const lines = readFileSync(join(FOLDER, file), "utf8").trim().split("\n");
  return lines.slice(1).map((line) => line.split(","));
}

const expected = JSON.parse(readFileSync(join(FOLDER, "expected.json"), "utf8")) as {
  seed: number;
  delta: number;
  matching: Record<string, string>;
  runs: Record<Algorithm, { matchings: number; rounds: number; rewards: number }>;
};
const means = rows("means.csv");
const players = [...new Set(means.map(([player = ""]) => player))];
const arms = [...new Set(means.map(([, arm]) => arm))];
const rankings = new Map(rows("market.csv").map(([arm = "", ...ranking]) => [arm, ranking]));
const market = { rankings, players, delta: expected.delta };

function bernoulli(player: string, arm: string, index: number): number {
  const mean = Number(means.find((row) => row[0] === player && row[1] === arm)?.[2]);
  return tape(expected.seed, players.indexOf(player), arms.indexOf(arm), index) < mean ? 1 : 0;
}

for (const algorithm of ["uniform", "elimination", "improved", "adaptive"] as const) {
  test(`${algorithm} gets the reference counts`, async (t) => {
    const study = await (await startClient(t)).createStudy("s", { ...market, algorithm });
    const { status, matching, matchings, rounds, rewards } = await study.run(bernoulli);
    assert.equal(status, "certified");
    assert.deepEqual(matching, expected.matching);
    assert.deepEqual({ matchings, rounds, rewards }, expected.runs[algorithm]);
  });
}

test("a server killed mid-run changes no count and repeats no trial", async (t) => {
  const server = await Server.start(t);
  const study = await server.client().createStudy("s", { ...market, algorithm: "adaptive" });
  const measure = counted(async (player, arm, index) => {
    if (measure.measured.size % 500 === 100) await server.restart();
    return bernoulli(player, arm, index);
  });
  const { matchings, rounds, rewards } = await study.run(measure);
  assert.deepEqual({ matchings, rounds, rewards }, expected.runs.adaptive);
  assert.equal(measure.measured.size, rewards);
});
