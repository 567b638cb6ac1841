// Reads and checks config.yaml: the library's, and the personal one over it.

import { type Config, Failure } from "../../apply.ts";
import { didYouMean } from "../formats/nearest.ts";
import { readYaml } from "../formats/yaml.ts";
import { addedLists, type GuardLists, NO_GUARD } from "../guard/rules.ts";
import { configFileIn, configValue, DEFAULTS, guardListsIn, trueOrFalse } from "./config-values.ts";
import { personalFolder } from "./layers.ts";
import { type ProjectRule, readProjectRules } from "./project-rules.ts";
import { keyOf, type Source, withSourcesIn, withTightening } from "./sources.ts";

/** The config, with the keys that apply.ts need not know. */
export type FullConfig = Config & {
  projects: ProjectRule[];
  edit_tracked_dotfiles: boolean;
  guard: GuardLists;
  sources: Source[];
  hasUnknownKey?: true;
};

const UNSET: FullConfig = { ...DEFAULTS, projects: [], edit_tracked_dotfiles: false, guard: NO_GUARD, sources: [] };
const KEYS = Object.keys(UNSET);

/** `hard-limits` is one of the guard's lists, which add up. The other hooks are replaced. */
function hooksOver(earlier: string[], later: string[]): string[] {
  return [...new Set([...earlier.filter((name) => name === "hard-limits"), ...later])];
}

/** `base`, with the keys that the config.yaml in `folder` sets. `projects`, `disable`, `guard` and `sources` add to it. */
function withFileIn(folder: string | undefined, base: FullConfig, warnings: string[]): FullConfig {
  const file = folder && configFileIn(folder);
  if (!file) return base;
  const config = { ...base };
  const settings = readYaml(file);
  for (const [key, value] of Object.entries(settings)) {
    // Without it, a source that is meant for some projects would reach them all.
    if ((key === "for" || key === "only") && "sources" in settings) {
      throw new Failure(`${file}: ${key} belongs to an entry of sources. Indent it.`, 2);
    }
    if (!KEYS.includes(key)) {
      warnings.push(`${file}: unknown key "${key}"${didYouMean(key, KEYS)}. The keys are ${KEYS.join(", ")}`);
      config.hasUnknownKey = true;
      continue;
    }
    if (value === null) continue;
    if (key === "projects") config.projects = [...base.projects, ...readProjectRules(value, file)];
    else if (key === "sources") config.sources = withSourcesIn(value, file, base.sources);
    else if (key === "edit_tracked_dotfiles") config[key] = trueOrFalse(key, value, file);
    else if (key === "disable") config.disable = [...base.disable, ...configValue(key, value, file) as string[]];
    else if (key === "guard") config.guard = addedLists(base.guard, guardListsIn(value, file));
    else if (key === "hooks") config.hooks = hooksOver(base.hooks, configValue(key, value, file) as string[]);
    else Object.assign(config, { [key]: configValue(key as keyof Config, value, file) });
  }
  return config;
}

export function libraryConfig(library: string | undefined, warnings: string[]): FullConfig {
  return withFileIn(library, UNSET, warnings);
}

/** The config with what one source adds to it. What is for some projects alone stays with that source's layer. */
export function tightenedBy(config: FullConfig, source: Source): FullConfig {
  const { guard, hasHardLimits, projects } = source.tightening;
  const isForAll = source.conditions.length === 0;
  const ownRules = projects.map((rule): ProjectRule => ({
    ...rule,
    profiles: rule.profiles.map((profile) => `${source.name}/${profile}`),
    within: isForAll ? undefined : keyOf(source),
  }));
  return {
    ...config,
    guard: isForAll ? addedLists(config.guard, guard) : config.guard,
    hooks: isForAll && hasHardLimits ? hooksOver(["hard-limits"], config.hooks) : config.hooks,
    projects: [...source.conditions, ...ownRules, ...config.projects],
  };
}

/** The library's config with the personal one over it, as the user wrote them. It reads no source. */
export function ownConfig(library: string | undefined, warnings: string[]): FullConfig {
  return withFileIn(personalFolder(), libraryConfig(library, warnings), warnings);
}

/** The user's config, with what the sources add to it. */
export function readConfig(library: string | undefined, warnings: string[]): FullConfig {
  const own = ownConfig(library, warnings);
  const sources = own.sources.map((source) => own.disable.includes(source.name) ? source : withTightening(source));
  // The rules of an earlier source come first, and those of the user last.
  return sources.reduceRight(tightenedBy, { ...own, sources });
}
