import assert from "node:assert/strict";
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { TestContext } from "node:test";

import { type Answer, Client, type ClientOptions, type Measure, type StudyOptions, type Trial } from "../src";

export const BINARY =
  process.env.STABLEMATE_BIN ?? assert.fail("set STABLEMATE_BIN, or use tools/clients/node/test");
delete process.env.STABLEMATE_TOKEN;

export const MARKET = { rankings: { north: ["ann", "bo"], south: ["bo", "ann"] } };
export const ANSWER = { ann: "south", bo: "north" };
/** A study whose first batch is long enough to be interrupted. */
export const LONG_BATCH: StudyOptions = { ...MARKET, algorithm: "naive", minGap: 0.5 };

export function taste(player: string, arm: string): number {
  return (player === "ann") === (arm === "south") ? 0.9 : 0.1;
}

export function answered(matchings: Trial[][]): Answer[] {
  return matchings.flat().map((trial) => ({ ...trial, reward: taste(trial.player, trial.arm) }));
}

/** Wraps a callback to count its calls, and to fail on a trial that it has measured. */
export function counted(measure: Measure): Measure & { measured: Set<string> } {
  const measured = new Set<string>();
  const wrapper: Measure = async (player, arm, index) => {
    const trial = `${player} ${arm} ${index}`;
    assert(!measured.has(trial), `${trial} was repeated`);
    const reward = await measure(player, arm, index);
    measured.add(trial);
    return reward;
  };
  return Object.assign(wrapper, { measured });
}

export function temporaryFolder(t: TestContext): string {
  const folder = mkdtempSync(join(tmpdir(), "stablemate-"));
  t.after(() => {
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  return folder;
}

/** A real server that lasts as long as a test, and keeps its port across restarts. */
export class Server {
  address = "127.0.0.1:0";
  #process?: ChildProcess;

  private constructor(
    private readonly t: TestContext,
    private readonly flags: string[],
  ) {}

  static async start(t: TestContext, ...flags: string[]): Promise<Server> {
    const server = new Server(t, flags);
    t.after(() => server.kill());
    if (!flags.includes("--in-memory")) flags.push("--data-dir", temporaryFolder(t));
    await server.restart();
    return server;
  }

  async restart(): Promise<void> {
    await this.kill();
    const words = ["serve", "--listen", this.address, "--log-level", "off", ...this.flags];
    const child = (this.#process = spawn(BINARY, words, { stdio: ["ignore", "pipe", "inherit"] }));
    for await (const line of createInterface(child.stdout)) {
      this.address = line.replace("listening on ", "");
      return;
    }
    assert.fail("the server did not start");
  }

  async kill(): Promise<void> {
    if (this.#process?.kill("SIGKILL")) await once(this.#process, "exit");
  }

  client(options?: ClientOptions, address = this.address): Client {
    const client = new Client(address, { retryForMs: 30_000, ...options });
    this.t.after(() => {
      client.close();
    });
    return client;
  }
}

export async function startClient(t: TestContext): Promise<Client> {
  return (await Server.start(t, "--in-memory")).client();
}
