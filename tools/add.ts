// `add`: subscribes to a git repo or a local folder of rules, as a layer of its own.

import { join, resolve } from "node:path";
import {
  asJson,
  Failure,
  kindAt,
  type Outcome,
  parseFlags,
  pathList,
  print,
  printable,
  printJson,
  resolveLinks,
  sameJson,
  usageError,
  userFolder,
  withTilde,
} from "../apply.ts";
import { readForms } from "../lib/agents/add-ons/add-ons.ts";
import { readSetup } from "../lib/agents/setup.ts";
import { type Address, asFetched, readAddress } from "../lib/collection/fetch.ts";
import { mirrorOf } from "../lib/collection/mirror.ts";
import { ownConfig, readConfig } from "../lib/library/config.ts";
import { missingFromOnly } from "../lib/library/inventory.ts";
import { conditionInWords } from "../lib/library/project-rules.ts";
import {
  keyOf,
  nameProblem,
  type Source,
  type SourceEntry,
  sourceOf,
  withHost,
  withTightening,
} from "../lib/library/sources.ts";
import { portable } from "../lib/system/paths.ts";
import { isYes, terminal } from "../lib/system/terminal.ts";
import { personalConfig, planListAddition } from "../steps/config-lists.ts";
import { watchedProjects } from "../steps/refresh.ts";
import { outcomeFor, take } from "../steps/sources.ts";
import { allOf, warningsOf } from "../steps/sources/changes.ts";
import { writeAtHome } from "../steps/sources/copy.ts";
import { fetchSource, thingsIn } from "../steps/sources/fetch.ts";
import { pinOf } from "../steps/sources/lock.ts";
import { addRule } from "./add/rule.ts";
import { asking, deliver, knownWarnings, type Place, placeFor, show } from "./shared/deliver.ts";
import { kindCalled } from "./shared/items.ts";
import { asLibrary } from "./shared/workspace.ts";

export const HELP = `Usage: ai-superpower add --rule TEXT [--name NAME]
       ai-superpower add URL[#REF] [--name NAME] [--only LIST] [--for CONDITION] [--yes]

The first form adds a rule of your own, which every agent has at once. For a longer rule, a skill, a subagent or a
server, run \`edit skill NAME\` and the like. \`import\` copies one that you have already.

The second subscribes to a git repo of rules, skills, subagents, servers and hooks. It shows what the repo holds, asks,
pins its commit, and brings your agents up to date. OWNER/REPO means GitHub, and REF is a branch, a tag or a commit. A
local folder is read as it is on each run, for those who write the rules.

  --rule TEXT      the rule, in quotes
  --name NAME      what to call it (default: the rule's first words, or the repo's name)
  --only LIST      take only these items, with commas. hooks and config stand for those two files
  --for CONDITION  give it to some projects only: path=GLOB, remote=GLOB or has=FILE, with commas if several must hold.
                   Give it again for further projects
  --yes            don't ask. Servers and hooks still wait for your approval
  --dry-run        show what it holds, and write nothing
  --root DIR       also update the projects in this dev root
  --json           print one JSON document in place of the text

Exit status: 0 done, 1 the repo can't be fetched or has a fault, 2 bad usage.`;

export const FLAGS = {
  "rule": "string",
  "name": "string",
  "only": "string",
  "for": "string",
  "yes": "boolean",
  "dry-run": "boolean",
  "root": "string",
  "json": "boolean",
} as const;
type Flags = ReturnType<typeof parseFlags<typeof FLAGS>>[0];

/** `url` is what the config is to hold, which has no password. A local folder has no `address`. */
function readPlace(word: string): { url: string; address?: Address } {
  const path = resolve(userFolder(), word);
  const isLocal = kindAt(resolve(userFolder(), word.replace(/#.*/s, ""))) !== "absent";
  const address = readAddress(isLocal ? word : withHost(word));
  if (!address) {
    if (kindAt(join(path, "SKILL.md")) !== "absent") {
      throw usageError(`${word} is one skill. \`import ${word}\` copies it`);
    }
    if (kindAt(resolveLinks(path)) === "folder") return { url: portable(path) };
    throw usageError(
      `${word} is no git URL and no folder. For a rule, use \`add --rule TEXT\`. To copy one file, use \`import\``,
    );
  }
  const source = word.startsWith("file://") ? word.replace(/#.*/s, "") : address.source;
  return { url: address.ref ? `${source}#${address.ref}` : source, address };
}

/** The repo's name, and then that with its owner. */
function namesFor(url: string): string[] {
  const parts = url.replace(/#.*/s, "").replace(/\/?(\.git)?\/?$/, "").split(/[/:]/);
  const asName = (text: string): string =>
    text.toLowerCase().replace(/[^a-z0-9_]+/g, "-").replace(/^[-_]+/, "").slice(0, 40);
  return [1, 2].map((count) => asName(parts.slice(-count).join("-")));
}

function readCondition(text: string): Record<string, string> {
  const pairs = text.split(/,(?=\w+=)/).map((pair) => pair.match(/^(path|remote|has)=(.+)$/is));
  if (pairs.includes(null)) throw usageError("--for takes path=GLOB, remote=GLOB or has=FILE");
  const condition = Object.fromEntries(pairs.map((pair) => [pair![1].toLowerCase(), pair![2]]));
  if (Object.keys(condition).length < pairs.length) {
    throw usageError("--for has one key twice. Give --for again for other projects");
  }
  return condition;
}

/** Each --for, since the flags have only the last. */
function conditionsIn(args: string[]): Record<string, string>[] {
  const texts = args.map((arg, index) => arg === "--for" ? args[index + 1] : arg.match(/^--for=(.*)/s)?.[1]);
  return texts.filter((text) => text !== undefined).map(readCondition);
}

function entryFor(url: string, flags: Flags, conditions: object[], sources: Source[]): SourceEntry {
  const isFree = (name: string): boolean =>
    !nameProblem(name) && sources.every((other) => other.name !== name || other.url === url);
  const name = flags.name?.toLowerCase() ?? sources.find((other) => other.url === url)?.name ??
    namesFor(url).find(isFree);
  if (name === undefined) throw usageError(`${url} needs a name. Give it one with --name`);
  const problem = nameProblem(name);
  if (problem) throw usageError(problem);
  const only = flags.only?.split(",").map((item) => item.trim()).filter(Boolean);
  return {
    name,
    url,
    ...only && { only },
    ...flags.for && { for: conditions.length > 1 ? conditions : conditions[0] },
  };
}

/** Whether the config has this very entry, so that a set-up script can run again. It refuses any other of its name. */
function isSubscribed(source: Source, sources: Source[]): boolean {
  const namesake = sources.find(({ name }) => name === source.name);
  if (!namesake) return false;
  const essenceOf = (
    { url, only, conditions }: Source,
  ): unknown => [url, only, conditions.map((rule) => ({ ...rule, place: "" }))];
  if (sameJson(essenceOf(namesake), essenceOf(source))) return true;
  const remedy = `Edit its entry in ${namesake.file} and run \`update ${source.name}\`, or choose another --name`;
  throw new Failure(`you have a source called ${source.name} already. ${remedy}.`, 2);
}

/** A layer reads a local folder where it lies, so what is in another layout is named, and so is what others would lack. */
function folderWarnings(source: Source, library: string): string[] {
  const { leftOut, converted } = mirrorOf(asFetched(source.folder), source.only, readForms(library));
  const remedy =
    `Use rules/NAME.md, skills/NAME/SKILL.md and agents/NAME.md, or add the repo's commits as file://${source.folder}`;
  return [
    ...converted.length > 0 ? [`not read in a local folder: ${pathList(converted)}. ${remedy}`] : [],
    ...leftOut.map(({ origin, reason }) => `those who fetch this repo will lack ${origin}: ${reason}`),
  ];
}

/** A slip in --for would otherwise go unnoticed. */
function reachWarnings(source: Source, { library, root }: Place): string[] {
  if (source.conditions.length === 0) return [];
  const config = readConfig(library, []);
  const { treatmentOf } = readSetup(asLibrary(library), config);
  const projects = watchedProjects(library, config, root);
  if (projects.some((project) => treatmentOf(project).profiles.includes(keyOf(source)))) return [];
  const problem = `no project that is set up matches ${source.conditions.map(conditionInWords).join(" or ")}`;
  return [`${problem}. A path counts from the dev root, and work/** or host/acme/* means all that is below`];
}

function checkHoldsSomething(source: Source, { changes, warnings }: Outcome): void {
  const missing = missingFromOnly(source, thingsIn(source));
  if (missing.length === 0 && changes.length > 0) return;
  const problem = missing.length > 0
    ? `${source.url} has no ${missing.join(" and no ")}. Without --only, \`add\` lists what it has`
    : `${source.url} has no rule, skill, subagent, server or hook`;
  throw new Failure([`${problem}.`, ...warnings].join("\n  "), missing.length > 0 ? 2 : 1);
}

export async function run(args: string[]): Promise<number> {
  const [flags, [word, ...more]] = parseFlags(args, FLAGS, Infinity);
  if (flags.rule !== undefined) {
    if (word) throw usageError("put the rule's text in quotes");
    if (flags.for || flags.only) {
      throw usageError("--for and --only are for a repo. A profile holds your rules for some projects");
    }
    return addRule(flags.rule, flags);
  }
  if (!word) throw usageError("add needs --rule TEXT, a git URL, OWNER/REPO or a folder");
  const kind = more.length > 0 && kindCalled(word);
  if (kind) {
    throw usageError(
      kind === "rule"
        ? "that is `add --rule TEXT`"
        : `\`edit ${kind} NAME\` writes a new ${kind}, and \`import\` copies one`,
    );
  }
  if (more.length > 0) throw usageError(`unexpected argument "${more[0]}"`);
  const place = placeFor(flags.root);
  const { sources } = ownConfig(place.library, []);
  const { url, address } = readPlace(word);
  const entry = entryFor(url, flags, conditionsIn(args), sources);
  const file = personalConfig();
  const source = sourceOf(entry, file);
  const isThere = isSubscribed(source, sources);
  const pin = isThere ? pinOf(source) : undefined;

  using cleanup = new DisposableStack();
  const fetched = address &&
    await fetchSource(source, { ...address, ref: pin?.commit ?? address.ref }, place.library, cleanup);
  const tried = fetched?.source ?? withTightening(source);
  const changes = allOf(tried, "create");
  const warnings = fetched
    ? warningsOf(fetched, tried, changes)
    : [...folderWarnings(source, place.library), ...tried.tightening.ignored];
  const twin = sources.find((other) => other.url === url && other.name !== source.name);
  if (twin) warnings.push(`the source ${twin.name} is the same repo, so a project that gets both has its items twice`);
  const preview = { ...outcomeFor(source), changes, warnings };
  checkHoldsSomething(tried, preview);

  const commit = fetched?.stamp.commit;
  const ask = flags.yes || flags["dry-run"] || flags.json ? undefined : terminal(false);
  const from = printable(`From ${url}${commit ? ` at ${commit.slice(0, 7)}` : ""}`);
  if (!flags.json) print(from);
  if (ask) show({ ...preview, isWaiting: true });
  const isAgreed = !flags["dry-run"] &&
    (flags.yes || (ask !== undefined && isYes(ask(`  ?  Add it as ${source.name}? [y/N]`))));

  let agents: Outcome | undefined;
  if (isAgreed) {
    const known = knownWarnings(place);
    if (fetched) warnings.push(...take(source, fetched));
    writeAtHome((plan) => {
      if (!isSubscribed(source, ownConfig(place.library, []).sources)) planListAddition(plan, "sources", [entry]);
    }, false);
    agents = deliver(place, known, asking(ask));
    agents.warnings.push(...reachWarnings(source, place));
  }
  if (flags.json) {
    printJson({
      ok: !agents?.error,
      dryRun: !isAgreed,
      sources: [{ ...asJson(preview), name: source.name, url, commit }],
      agents: agents && asJson(agents),
    });
  } else {
    if (!ask) show({ ...preview, isWaiting: !isAgreed });
    if (agents) show(agents);
    print(
      "",
      isAgreed
        ? `Added ${source.name} to ${withTilde(file)}`
        : `Nothing was written.${ask ? "" : " Add it with --yes"}`,
    );
  }
  return agents?.error ? 1 : 0;
}
