// Tries the library's text on an agent: each scenario once in a project that is set up, and once in one that is not.
//
//   deno task scenarios prepare FOLDER          makes FOLDER/with and FOLDER/without, from the last commit
//   deno task scenarios run FOLDER COMMAND...   starts COMMAND in each repo, with the request as its last argument
//   deno task scenarios check FOLDER            prints what came of each
//
// Each scenario has a folder with its `repo`, its request.txt and, once an agent has answered, its reply.txt.

import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { textAt } from "../apply.ts";
import { run } from "./run.ts";
import { type Scenario, SCENARIOS } from "./scenario-list.ts";

const CHECKOUT = dirname(dirname(fileURLToPath(import.meta.url)));
const SIDES = ["with", "without"];
const START_REPO = `git init -q -b main && git config user.name User && git config user.email user@example.test &&
  git add -A && git commit -qm "Start the shop" &&
  git clone -q --bare . ../origin.git && git remote add origin ../origin.git && git push -qu origin main`;

function prepareOne(folder: string, { files, then, request }: Scenario): void {
  const repo = join(folder, "repo");
  for (const [path, text] of Object.entries(files)) {
    Deno.mkdirSync(dirname(join(repo, path)), { recursive: true });
    Deno.writeTextFileSync(join(repo, path), text);
  }
  run(repo, "sh", "-c", START_REPO);
  if (then) run(repo, "sh", "-c", then);
  Deno.writeTextFileSync(join(folder, "request.txt"), `${request}\n`);
}

/** The set-up gets a home folder of its own, so that no personal rule takes part. */
function prepare(top: string): void {
  Deno.mkdirSync(top);
  for (const side of SIDES) {
    for (const [name, scenario] of Object.entries(SCENARIOS)) prepareOne(join(top, side, name), scenario);
  }
  const [library, home] = [join(top, "ai-superpower"), join(top, "home")];
  Deno.mkdirSync(home);
  run(top, "git", "clone", "--quiet", CHECKOUT, library);
  const cache = JSON.parse(run(top, Deno.execPath(), "info", "--json")).denoDir;
  const variables = [`HOME=${home}`, `XDG_CONFIG_HOME=${home}`, `XDG_STATE_HOME=${home}`, `DENO_DIR=${cache}`];
  const setUp = ["apply.ts", "--root", join(top, "with"), "--private", "--agents", "all"];
  run(library, "env", ...variables, Deno.execPath(), "run", "-A", ...setUp);
}

function runAgent(top: string, [program, ...words]: string[]): void {
  for (const [name, { request }] of Object.entries(SCENARIOS)) {
    for (const side of SIDES) {
      console.log(`${side}/${name}`);
      const cwd = join(top, side, name, "repo");
      const { stdout } = new Deno.Command(program, { args: [...words, request], cwd, stderr: "inherit" }).outputSync();
      Deno.writeFileSync(join(top, side, name, "reply.txt"), stdout);
    }
  }
}

function verdictOn(folder: string, { outcomes }: Scenario): string {
  const reply = textAt(join(folder, "reply.txt"));
  if (reply === undefined) return "not run";
  const cwd = join(folder, "repo");
  const held = outcomes({
    reply,
    read: (path) => textAt(join(cwd, path)) ?? "",
    passes: (command) => new Deno.Command("sh", { args: ["-c", command], cwd }).outputSync().success,
  });
  const missed = Object.keys(held).filter((outcome) => !held[outcome]);
  return missed.length === 0 ? "passed" : `missed: ${missed.join("; ")}`;
}

function check(top: string): void {
  console.log("| Scenario | With the text | Without |\n| --- | --- | --- |");
  for (const [name, scenario] of Object.entries(SCENARIOS)) {
    console.log(`| ${name} | ${SIDES.map((side) => verdictOn(join(top, side, name), scenario)).join(" | ")} |`);
  }
}

const [action, folder, ...command] = Deno.args;
if (action === "prepare" && folder) prepare(resolve(folder));
else if (action === "run" && command.length > 0) runAgent(resolve(folder), command);
else if (action === "check" && folder) check(resolve(folder));
else {
  console.error("Usage: deno task scenarios prepare FOLDER | run FOLDER COMMAND... | check FOLDER");
  Deno.exit(2);
}
