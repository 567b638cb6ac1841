// A long-lived process of the product, which the tests of one file share. warm-server.ts is its other end.

import { Buffer } from "node:buffer";
import { join } from "node:path";

const MARK = "\u0001end of run\u0001";
const END = new RegExp(`${MARK}(\\d+)\n$`);

/** The output of one run. There is no `code` if the process has died. */
async function untilMark(reader) {
  let text = "";
  while (true) {
    const { value, done } = await reader.read();
    if (done) return { text };
    text += value;
    const end = text.slice(-40).match(END);
    if (end) return { text: text.slice(0, -end[0].length), code: Number(end[1]) };
  }
}

export class WarmProcess {
  isBusy = false;
  isDead = false;

  constructor(library, env) {
    const server = join(import.meta.dirname, "warm-server.ts");
    const args = ["run", "-q", "-A", "--config", join(library, "deno.json"), server, join(library, "apply.ts"), MARK];
    const stdio = { stdin: "piped", stdout: "piped", stderr: "piped" };
    this.child = new Deno.Command(Deno.execPath(), { args, cwd: "/", clearEnv: true, env, ...stdio }).spawn();
    this.child.unref();
    this.requests = this.child.stdin.getWriter();
    this.outputs = [this.child.stdout, this.child.stderr].map((stream) =>
      stream.pipeThrough(new TextDecoderStream()).getReader()
    );
  }

  async run(args, { cwd, env, input }) {
    this.isBusy = true;
    this.child.ref();
    const request = { args, cwd, env, input: Buffer.from(input).toString("base64") };
    await this.requests.write(new TextEncoder().encode(`${JSON.stringify(request)}\n`));
    const [out, err] = await Promise.all(this.outputs.map(untilMark));
    this.isDead = out.code === undefined;
    const { code, signal = null } = this.isDead ? await this.child.status : out;
    this.child.unref();
    this.isBusy = false;
    return { code, signal, out: out.text, err: err.text };
  }

  stop() {
    if (!this.isDead) this.child.kill();
  }
}
