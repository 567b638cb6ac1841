// The {slots} of the agent table: the values that the library gives them, and filling them in.

import { basename, dirname, join, relative } from "node:path";
import { type Config, type Library, NAME, textAt } from "../apply.ts";
import { alwaysOnFiles, frontMatterOf, guideFiles, joined, readSource, workflowsIn } from "./library-files.ts";

/** A slot's values. One that is a record is named by its fields, as in {source.path}. */
export type Slots = Record<string, (string | Record<string, string>)[]>;

const SLOT = /\{(\w+)(?:\.(\w+))?\}/g;

/** Copies of `value`, one for each value of the slots that it names: none if one of them is empty. */
export function expand<T>(value: T, slots: Slots): T[] {
  const json = JSON.stringify(value);
  const named = new Set([...json.matchAll(SLOT)].map(([, name]) => name).filter((name) => Object.hasOwn(slots, name)));
  if (named.size === 0) return [value];
  let choices: Record<string, Slots[string][number]>[] = [{}];
  for (const name of named) {
    choices = choices.flatMap((choice) => slots[name].map((one) => ({ ...choice, [name]: one })));
  }
  // One pass, so that braces in a value stay text.
  return choices.map((choice) =>
    JSON.parse(json.replace(SLOT, (whole, name, field = "name") => {
      const one = named.has(name) ? choice[name] : whole;
      return JSON.stringify(typeof one === "string" ? one : one[field] ?? whole).slice(1, -1);
    }))
  );
}

export const shellWord = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;
export const launcherOf = (library: string): string => shellWord(join(library, ".ai/bin", NAME));
export const asGlob = (path: string): string => path.replace(/[\\*?[\]]/g, "\\$&");

export function librarySlots({ path, source }: Library, config: Config): Slots {
  const ai = join(path, ".ai");
  const has = (field: RegExp, file: string): boolean => field.test(frontMatterOf(textAt(join(source, file)) ?? ""));
  const workflows = workflowsIn(source).map((name) => ({ name, path: join(ai, "workflows", name) }));
  const scoped = guideFiles(source).filter((file) => has(/^applyTo:/m, file));
  const scopedIn = (folder: string): Slots[string] =>
    scoped.filter((file) => basename(dirname(file)) === folder).map((file) => ({
      name: basename(file),
      path: join(path, file),
    }));
  return {
    library: [ai],
    text: [joined(alwaysOnFiles(source).map((file) => readSource(source, file)))],
    launcher: [launcherOf(path)],
    readable: ["instructions", "workflows"].map((name) => join(ai, name)).map((folder) => ({
      path: folder,
      glob: asGlob(folder),
      tail: relative(dirname(path), folder),
    })),
    workflow: workflows,
    user_workflow: workflows.filter(({ name }) =>
      has(/^disable-model-invocation:\s*true/mi, `.ai/workflows/${name}/SKILL.md`)
    ),
    skill: scopedIn("skills"),
    constraint: scopedIn("constraints"),
    no_emoji: config.hooks.filter((name) => name === "no-emoji"),
  };
}
