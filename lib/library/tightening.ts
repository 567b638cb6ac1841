// Reads the config.yaml of a source or a profile. Others may write it, so it can only tighten.

import { readYaml } from "../formats/yaml.ts";
import { type GuardLists, NO_GUARD } from "../guard/rules.ts";
import { configFileIn, configValue, guardListsIn } from "./config-values.ts";
import { type ProjectRule, readProjectRules } from "./project-rules.ts";

export type Tightening = {
  guard: GuardLists;
  hasHardLimits: boolean;
  /** The parts of the library that it switches off. */
  disable: string[];
  /** The rules by which it assigns its own profiles. */
  projects: ProjectRule[];
  /** A warning for each thing in the file that does not count. */
  ignored: string[];
};

export const NO_TIGHTENING: Tightening = {
  guard: NO_GUARD,
  hasHardLimits: false,
  disable: [],
  projects: [],
  ignored: [],
};

/** One that is not `forAll` projects can't change the library, which all projects share. */
export function readTightening(folder: string, forAll: boolean): Tightening {
  const file = configFileIn(folder);
  if (!file) return NO_TIGHTENING;
  const { guard, hooks, disable, projects, ...others } = readYaml(file);
  const ignored = Object.keys(others);

  const lists = guardListsIn(guard ?? null, file);
  if (lists.off.length > 0) ignored.push("guard.off");
  const hookNames = configValue("hooks", hooks ?? [], file) as string[];
  ignored.push(...hookNames.filter((name) => name !== "hard-limits").map((name) => `hooks: ${name}`));
  const names = configValue("disable", disable ?? [], file) as string[];
  // The library's hooks may be what protects the user.
  const mayDisable = (name: string): boolean => forAll && name !== "library-hooks" && !/^hook-[\da-f]{6}$/.test(name);
  ignored.push(...names.filter((name) => !mayDisable(name)).map((name) => `disable: ${name}`));
  const rules = readProjectRules(projects ?? [], file);
  for (const key of ["private", "link"] as const) {
    if (rules.some((rule) => rule[key] !== undefined)) ignored.push(`projects: ${key}`);
  }
  if (rules.some(({ off }) => off)) ignored.push("projects: guard.off");

  const allowed = forAll
    ? "add guard rules, switch on hard-limits, disable parts of the library and assign its own profiles"
    : "add guard rules and switch on hard-limits for its projects";
  return {
    guard: { ...lists, off: [] },
    hasHardLimits: hookNames.includes("hard-limits"),
    disable: names.filter(mayDisable),
    projects: rules.map((rule) => ({ ...rule, private: undefined, link: undefined, off: undefined })),
    ignored: ignored.length > 0 ? [`${file} can only ${allowed}. Ignored there: ${ignored.join(", ")}`] : [],
  };
}
