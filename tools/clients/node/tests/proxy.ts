import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import type { TestContext } from "node:test";

const [DATA, RST_STREAM, INTERNAL_ERROR] = [0, 3, 2];

/** Carries one HTTP/2 connection, and resets streams as nginx does when its read timeout passes. */
export class Proxy {
  address = "";
  bytesToClient = 0;
  /** This many streams are reset as soon as the server has sent data on them. */
  resetsLeft = 0;
  #client?: Socket;
  #stream = 0;
  #unsent = Buffer.alloc(0);

  static async start(t: TestContext, upstream: string): Promise<Proxy> {
    const proxy = new Proxy();
    const listener = createServer((client) => {
      const server = connect(Number(upstream.split(":")[1]), "127.0.0.1");
      proxy.#client = client;
      client.pipe(server).on("data", (data: Buffer) => {
        proxy.#passOn(data);
      });
      client.on("error", () => server.destroy()).on("close", () => server.destroy());
      server.on("error", () => client.destroy()).on("close", () => client.destroy());
    });
    t.after(() => listener.close());
    await once(listener.listen(0, "127.0.0.1"), "listening");
    proxy.address = `127.0.0.1:${(listener.address() as AddressInfo).port}`;
    return proxy;
  }

  /** Resets the newest stream that the server has answered. */
  resetStream(): void {
    const frame = Buffer.from([0, 0, 4, RST_STREAM, 0, 0, 0, 0, 0, 0, 0, 0, INTERNAL_ERROR]);
    frame.writeUInt32BE(this.#stream, 5);
    this.#client?.write(frame);
  }

  #passOn(data: Buffer): void {
    this.bytesToClient += data.length;
    this.#unsent = Buffer.concat([this.#unsent, data]);
    while (this.#unsent.length >= 9 && this.#unsent.length >= 9 + this.#unsent.readUIntBE(0, 3)) {
      const frame = this.#unsent.subarray(0, 9 + this.#unsent.readUIntBE(0, 3));
      this.#unsent = this.#unsent.subarray(frame.length);
      this.#client?.write(frame);
      if (frame[3] !== DATA || frame.readUInt32BE(5) <= this.#stream) continue;
      this.#stream = frame.readUInt32BE(5);
      if (this.resetsLeft === 0) continue;
      this.resetsLeft--;
      this.resetStream();
    }
  }
}
