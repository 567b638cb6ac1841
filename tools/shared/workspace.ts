// Finds the project and the library that a tool works on.

import { dirname, join } from "node:path";
import type { Config, Host, Plan, Project, Setup } from "../../apply.ts";

export type Workspace = { project: Project; library?: string; config: Config };

/** `folder` and every folder above it, nearest first. A relative path ends at ".". */
export function ancestors(folder: string): string[] {
  return folder === dirname(folder) ? [folder] : [folder, ...ancestors(dirname(folder))];
}

const gitRoot = (host: Host, folder: string): string | undefined =>
  ancestors(folder).find((above) => host.kindAt(join(above, ".git")) !== "absent");

/** The library that `folder` is in or is linked to; failing that, the running checkout or one in a dev root here. */
export function libraryFor(host: Host, folder: string): string | undefined {
  return host.linkedLibrary(gitRoot(host, folder) ?? folder) ?? host.ownCheckout() ?? host.findLibrary(folder);
}

export function projectAround(host: Host, folder: string): Project {
  const dir = gitRoot(host, folder);
  if (!dir) throw new host.Failure(`${folder} is not inside a git project. Change to one and run again.`, 2);
  return { path: ".", dir, ...host.gitFolders(dir, host.kindAt(join(dir, ".git"))) };
}

export function configOf(host: Host, library: string | undefined): Config {
  const warnings: string[] = [];
  const config = host.readConfig(library, warnings);
  warnings.forEach(host.printError);
  return config;
}

/** The project that the user stands in. */
export function workspace(host: Host): Workspace {
  const project = projectAround(host, Deno.realPathSync(host.userFolder()));
  const library = libraryFor(host, project.dir);
  return { project, library, config: configOf(host, library) };
}

/**
 * A setting from the project's own config.yaml, or else the library's. Many projects have a config.yaml for
 * something else, so the file is parsed only if it names the key.
 */
export function projectSetting<K extends keyof Config>(host: Host, { project, config }: Workspace, key: K): Config[K] {
  const file = join(project.dir, host.spelling(host.list(project.dir), "config.yaml"));
  const info = host.ifPresent(() => Deno.statSync(file));
  const named = info && info.size < 2 ** 20 &&
    new RegExp(`^["']?${key}["']?[ \\t]*:`, "mi").test(host.textAt(file) ?? "");
  const value = named ? host.readYaml(file)[key] : null;
  return value === null || value === undefined ? config[key] : host.configValue(key, value, file) as Config[K];
}

/** A set-up that keeps each project to the agents that it is already wired for. */
export function setupAsWired(host: Host, library: string, config: Config): Setup {
  const setup = host.readSetup({ path: library, source: library, cloned: false, warnings: [] }, config, "none");
  const agentsFor = (plan: Plan): string[] =>
    host.readManifest(plan).agents.filter((name) => Object.hasOwn(setup.table.agents, name));
  return { ...setup, agentsFor };
}

/** The path of the project's ai-context.md, if it has a docs folder. */
export function contextDoc(host: Host, plan: Plan, config: Config): string | undefined {
  const folder = host.docsFolder(plan, config);
  return folder && plan.locate(`${folder}/ai-context.md`);
}

/** Whether the root .gitignore or info/exclude hides a file from git. */
export function isIgnored(host: Host, plan: Plan, path: string, globalRules: string[] = []): boolean {
  const files = [host.excludePath(plan.project), ".gitignore"].map((name) => plan.look(name));
  const ownRules = files.flatMap((file) =>
    file.kind === "file" && !file.encoding.startsWith("utf-16") ? host.ignoreRules(file.text) : []
  );
  const rules = [...globalRules, ...ownRules];
  const hides = (part: string, isFolder: boolean): boolean =>
    rules.findLast((rule) => host.ruleMatches(rule, part, isFolder))?.startsWith("!") === false;
  const names = path.split("/");
  return names.some((_, i) => hides(names.slice(0, i + 1).join("/"), i < names.length - 1));
}
