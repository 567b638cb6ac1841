// Runs one command line after another in a single process, which spares each the product's cold start. A request is a
// line of JSON on stdin. The product writes to the real stdout and stderr, and a mark on both ends its output.

import { pathToFileURL } from "node:url";

const [script, mark] = Deno.args;
const { main, send } = await import(pathToFileURL(script).href);
const readRequests = Deno.stdin.readSync.bind(Deno.stdin);

function nextRequest() {
  const decoder = new TextDecoder();
  const buffer = new Uint8Array(65536);
  let line = "";
  while (!line.endsWith("\n")) {
    const count = readRequests(buffer);
    if (count === null) Deno.exit();
    line += decoder.decode(buffer.subarray(0, count), { stream: true });
  }
  return JSON.parse(line);
}

function giveAsStdin(bytes) {
  Deno.stdin.readSync = (buffer) => {
    const part = bytes.subarray(0, buffer.length);
    buffer.set(part);
    bytes = bytes.subarray(part.length);
    return part.length || null;
  };
}

while (true) {
  const { args, cwd, env, input } = nextRequest();
  for (const name of Object.keys(Deno.env.toObject())) Deno.env.delete(name);
  for (const [name, value] of Object.entries(env)) Deno.env.set(name, value);
  Deno.chdir(cwd);
  giveAsStdin(Uint8Array.fromBase64(input));
  const code = await main(args);
  Deno.chdir("/");
  for (const stream of [Deno.stdout, Deno.stderr]) send(stream, `${mark}${code}\n`);
}
