// The oracle that `stablemate conformance` asks for.

import { Client } from "../src";

async function main(address = "", studyId = ""): Promise<void> {
  const client = new Client(address);
  const study = await client.openStudy(studyId);
  await study.run((player, arm) => {
    if (player === "absent") return null;
    const [i, j] = [Number(player.slice(1)), Number(arm.slice(1))];
    const reward = 10 * i + j + Math.random();
    return study.twoSided ? { player: reward, arm: 10 * j + i + Math.random() } : reward;
  });
  client.close();
}

void main(...process.argv.slice(2));
