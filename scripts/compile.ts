// Builds binaries from the checked-out commit, each with that commit's history embedded as a git bundle.
//
//   deno task compile [--all] [--repo URL]

import { dirname, join } from "node:path";
import { parseArgs } from "node:util";
import { run } from "./run.ts";

const CHECKOUT = dirname(import.meta.dirname!);
const DIST = join(CHECKOUT, "dist");
const TARGETS = {
  "linux-x64": "x86_64-unknown-linux-gnu",
  "linux-arm64": "aarch64-unknown-linux-gnu",
  "macos-x64": "x86_64-apple-darwin",
  "macos-arm64": "aarch64-apple-darwin",
};

// Deno makes symlinks only with unscoped read and write access. The network is git's job. The user's own hooks are
// shell commands.
const PERMISSIONS = [
  "--allow-read",
  "--allow-write",
  "--allow-env",
  "--allow-run=git,/bin/sh",
  "--no-prompt",
];

/** The address that the binary clones from: no credentials, and no folder of the build machine. */
function publicOrigin(named: string | undefined): string {
  const url = named ?? run(CHECKOUT, "git", "config", "--default", "", "remote.origin.url");
  if (!named && !/^(https?|ssh|git):\/\/|^[^/]+@[^/]+:/.test(url)) return "";
  return url.replace(/^(https?:\/\/)[^/]*@/, "$1").replace(/^(\w+:\/\/[^/:@]*):[^/]*@/, "$1@").replace(/\?.*/, "");
}

function prepareSource(source: string, origin: string): void {
  if (run(CHECKOUT, "git", "rev-parse", "--is-shallow-repository") === "true") {
    throw new Error("a shallow clone can't be bundled. Run `git fetch --unshallow`");
  }
  if (run(CHECKOUT, "git", "status", "--porcelain")) console.error("Uncommitted changes are left out of the binary.");
  const branch = run(CHECKOUT, "git", "branch", "--show-current") || "main";
  run(CHECKOUT, "git", "clone", "--quiet", "--no-checkout", ".", source);
  run(source, "git", "checkout", "--quiet", "-B", branch, run(CHECKOUT, "git", "rev-parse", "HEAD"));
  Deno.mkdirSync(join(source, "embedded"));
  run(source, "git", "bundle", "create", "--quiet", "embedded/library.bundle", "HEAD", branch);
  Deno.writeTextFileSync(join(source, "embedded/origin"), origin);
}

/** Compiles one binary and returns its line for SHA256SUMS. */
async function compile(source: string, name: string, target: string): Promise<string> {
  // Deno can't see which of them `load` will ask for.
  const modules = run(source, "git", "ls-files", "lib/*.ts", "steps/*.ts", "tools/*.ts").split("\n");
  const included = ["embedded", "templates/agents.yaml", ...modules].flatMap((path) => ["--include", path]);
  const output = ["--target", target, "--output", join(DIST, name)];
  run(source, Deno.execPath(), "compile", "--quiet", "--no-check", ...PERMISSIONS, ...included, ...output, "apply.ts");
  console.log(`dist/${name}`);
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", Deno.readFileSync(join(DIST, name))));
  return `${Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("")}  ${name}\n`;
}

const source = Deno.makeTempDirSync({ prefix: "ai-superpower-" });
try {
  const { values } = parseArgs({ args: Deno.args, options: { all: { type: "boolean" }, repo: { type: "string" } } });
  const builds = values.all
    ? Object.entries(TARGETS).map(([platform, target]) => [`ai-superpower-${platform}`, target])
    : [["ai-superpower", Deno.build.target]];
  prepareSource(source, publicOrigin(values.repo));
  Deno.mkdirSync(DIST, { recursive: true });
  let sums = "";
  for (const [name, target] of builds) sums += await compile(source, name, target);
  Deno.writeTextFileSync(join(DIST, "SHA256SUMS"), sums);
} catch (error) {
  console.error(`compile: ${(error as Error).message}`);
  Deno.exitCode = 1;
} finally {
  Deno.removeSync(source, { recursive: true });
}
