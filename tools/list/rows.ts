// Works out what `list` says of each item.

import { join, relative } from "node:path";
import { homeProject, Plan, textAt } from "../../apply.ts";
import { awaitingApproval, readApproved } from "../../lib/agents/add-ons/approval.ts";
import { estimateTokens } from "../../lib/agents/loading/session.ts";
import { bodyOf, readFrontMatter } from "../../lib/formats/front-matter.ts";
import type { FullConfig } from "../../lib/library/config.ts";
import { readContent } from "../../lib/library/content.ts";
import { type HookDefinition, hookNameOf, readHooks } from "../../lib/library/hook-file.ts";
import { hasHooksOn, readItems } from "../../lib/library/items.ts";
import { isForAll, type Layer } from "../../lib/library/layers.ts";
import { conditionInWords } from "../../lib/library/project-rules.ts";
import { cueOf } from "../../lib/library/routes.ts";
import { readServers } from "../../lib/library/server-file.ts";
import { readSubagents } from "../../lib/library/subagent-file.ts";
import { ifPossible } from "../../lib/system/files.ts";
import { hooksAwaitingApproval } from "../../steps/home/hook-approval.ts";
import { stampOf } from "../../steps/sources/lock.ts";
import { commitOf } from "../../steps/upkeep/version-file.ts";
import { readRecord } from "../shared/imports/record.ts";
import { readTarget } from "../shared/imports/target.ts";
import { allItems, type Item, type Kind } from "../shared/items.ts";

export type Row = {
  kind: Kind;
  name: string;
  from: string;
  path: string;
  /** The commit of the library, of the source, or of the repo that it was imported from. */
  version: string | null;
  /** The conditions of the projects that get it. Null means all projects. */
  for: string[] | null;
  state: "on" | "off" | "replaced" | "waiting";
  /** Null for a server, whose tools are known only once it runs. */
  tokens: number | null;
  /** What a hook runs. */
  command?: string;
};

type InEffect = Pick<Row, "state" | "tokens">;

const keyOf = (path: string, name = ""): string => `${path}#${name}`;
const listed = (name: string, description: unknown): number => estimateTokens(`- ${name}: ${description ?? ""}\n`);

/** What counts of some layers that load together. A request has all of a rule, and one line about most other items. */
function inEffectIn(layers: Layer[]): [key: string, effect: InEffect][] {
  const on = (path: string, tokens: number): [string, InEffect] => [keyOf(path), { state: "on", tokens }];
  const home = new Plan(homeProject());
  const { rules, guides, workflows } = readItems(layers);
  const [servers, hooks] = [readServers(layers), readHooks(layers.filter(hasHooksOn))];
  const waiting = new Set<object>([
    ...servers.filter((server) =>
      awaitingApproval([{ ...server, isScoped: !isForAll(layers[0]) }], readApproved(home)).length > 0
    ),
    ...hooksAwaitingApproval(home, hooks),
  ]);
  const stateOf = (command: object): Row["state"] => waiting.has(command) ? "waiting" : "on";
  return [
    ...(isForAll(layers[0]) ? readContent(layers).alwaysOn : rules).map(({ path, text }) =>
      on(path, estimateTokens(bodyOf(text)))
    ),
    ...guides.map((guide) => on(guide.path, cueOf(guide) ? listed(guide.file, cueOf(guide)) : 0)),
    ...workflows.map(({ path, name, isUserOnly }) => {
      const { fields } = readFrontMatter(textAt(join(path, "SKILL.md")) ?? "");
      return on(path, isUserOnly ? 0 : listed(name, fields.description));
    }),
    ...readSubagents(layers).map(({ path, name, description }) => on(path, listed(name, description))),
    ...servers.map((
      server,
    ): [string, InEffect] => [keyOf(server.path, server.name), { state: stateOf(server), tokens: null }]),
    ...hooks.map((
      hook,
    ): [string, InEffect] => [keyOf(hook.path, hookNameOf(hook.hook)), { state: stateOf(hook), tokens: 0 }]),
  ];
}

function projectsFor({ givenBy }: Layer, { projects }: FullConfig): string[] | null {
  if (!givenBy) return null;
  const rules = projects.filter(({ profiles }) => profiles.some((name) => givenBy.includes(name.toLowerCase())));
  return rules.map((rule) => conditionInWords(rule) + (rule.within ? ` of ${rule.within.slice(0, -1)}` : ""));
}

export function rowsOf(library: string, config: FullConfig): Row[] {
  const { items, layers } = allItems(library, config);
  const groups = Map.groupBy(layers, (layer) => isForAll(layer) ? "" : layer.label.toLowerCase());
  const effects = new Map([...groups.values()].flatMap(inEffectIn));
  const personal = readTarget("personal", library);
  const imports = ifPossible(() => readRecord(personal));
  const libraryCommit = commitOf(library);

  function versionOf({ layer, path }: Item): string | undefined {
    const source = config.sources.find(({ name }) => name === layer.sourceName);
    if (source) return source.isLive ? undefined : stampOf(source)?.commit;
    return layer.isShared ? libraryCommit : imports?.get(relative(personal.layer, path))?.commit;
  }

  return items.map((item) => {
    const { kind, name, layer, path, definition, isOn, isShipped } = item;
    const otherwise = isShipped ? "on" : "replaced";
    const effect = effects.get(keyOf(path, definition && name)) ?? { state: isOn ? otherwise : "off", tokens: 0 };
    const hook = kind === "hook" ? definition as HookDefinition | undefined : undefined;
    const version = versionOf(item)?.slice(0, 7) ?? null;
    const command = hook && `${hook.event}: ${hook.command}`;
    return { kind, name, from: layer.label, path, version, for: projectsFor(layer, config), ...effect, command };
  });
}
