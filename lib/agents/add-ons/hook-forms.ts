// Reads templates/hooks.yaml, which says how each client is made to start the hook program.

import { join } from "node:path";
import { type Json, withLf } from "../../../apply.ts";
import { valueAt } from "../../formats/data.ts";
import { readYaml } from "../../formats/yaml.ts";
import type { HookEvent } from "../../guard/active.ts";
import { libraryFile } from "../../library/layers.ts";
import type { Row } from "../../wiring/row.ts";
import { inHome } from "../folders.ts";
import type { Disk } from "../loading/disk.ts";

/** A setting that keeps a client from running hooks, when it has the value `off`. */
export type HookSwitch = { path: string; key: string[]; off: unknown };

export type HookRow = Row & { script?: string; backstop?: boolean };
export type HookForm = {
  rows: HookRow[];
  not_run?: boolean;
  limits?: Partial<Record<HookEvent, string>>;
  switches?: HookSwitch[];
};

/** By the client's name. A row's `script` has become its `text`. */
export function readHookForms(library: string): Record<string, HookForm> {
  const { newer_agents, ...older } = readYaml(join(library, "templates/hooks.yaml"));
  const forms = { ...older, ...valueAt(newer_agents, ["forms"]) as Json } as Record<string, HookForm>;
  const scriptOf = (name: string): string => withLf(libraryFile(join(library, "templates/hooks", name)).text);
  for (const [agent, { rows }] of Object.entries(forms)) {
    for (const row of rows.filter(({ script }) => script)) {
      // Two agents may share a script, and each must give the program its own name.
      const script = scriptOf(row.script!).replace(/answerTo\("\w+"/, `answerTo("${agent}"`);
      row.text = `${scriptOf("answer.js")}\n${script}`;
    }
  }
  return forms;
}

/** Those of the switches that are off. Each has the absolute path of its file. Without a `project`, the user's alone. */
export function switchesOff({ switches = [] }: HookForm, disk: Disk, home: string, project?: string): HookSwitch[] {
  const located = switches.flatMap((each) => {
    if (each.path.startsWith("$")) return [{ ...each, path: inHome(each.path, home) }];
    return project ? [{ ...each, path: join(project, each.path) }] : [];
  });
  // Of the files that set one key, the last counts.
  const set = located.filter(({ path, key }) => disk.setting(path, ...key) !== undefined);
  const deciding = [...new Map(set.map((each) => [each.key.join("."), each])).values()];
  return deciding.filter(({ path, key, off }) => disk.setting(path, ...key) === off);
}
