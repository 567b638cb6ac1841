// What the guard depends on, on this machine. An agent that would change any of it has to ask the user.

import { join } from "node:path";
import { homeFolder, homeProject, type Library, NAME } from "../../apply.ts";
import { readHookForms } from "../../lib/agents/add-ons/hook-forms.ts";
import { inHome } from "../../lib/agents/folders.ts";
import { asGlob } from "../../lib/formats/glob.ts";
import type { GuardsOwn } from "../../lib/guard/hard-limits.ts";
import type { FullConfig } from "../../lib/library/config.ts";
import { personalFolder } from "../../lib/library/layers.ts";
import { portable } from "../../lib/system/paths.ts";

/** The hook program runs from these. */
const IN_LIBRARY = ["config.yaml", ".ai/bin/hook", "templates/hard-limits.yaml", "lib/guard", "tools/hook"];

const asPattern = (path: string): string => asGlob(portable(path));

/** Where an agent has a folder of ours, all of it counts. */
const withOurFolder = (path: string): string => path.replace(new RegExp(`(/${NAME}-hooks)/.*`), "$1");

export function guardsOwn(library: Library, { sources }: FullConfig): GuardsOwn | undefined {
  const home = homeFolder();
  if (!home) return undefined;
  const forms = Object.values(readHookForms(library.source));
  const personal = asPattern(personalFolder()!);
  const guarding = sources.filter(({ tightening: { guard, hasHardLimits } }) =>
    hasHardLimits || Object.values(guard).some((entries) => entries.length > 0)
  );
  const paths = [
    join(homeProject().gitDir, NAME),
    ...IN_LIBRARY.map((path) => join(library.path, path)),
    ...guarding.flatMap(({ tightening }) => Object.values(tightening.guard).flat().map(({ file }) => file)),
    ...forms.flatMap(({ rows }) => rows).flatMap(({ path }) => path).map((path) => withOurFolder(inHome(path, home))),
  ];
  const switches = forms.flatMap(({ switches = [] }) => switches);
  const settings = switches.map(({ path }) => path.startsWith("$") ? asPattern(inHome(path, home)) : path);
  return {
    files: [
      ...new Set(paths.map(asPattern)),
      `${personal}/config.yaml`,
      `${personal}/sources.lock`,
      `${personal}/profiles/*/config.yaml`,
    ],
    settings: {
      files: [...new Set(settings)],
      writing: [...new Set(switches.map(({ key, off }) => `${key.at(-1)}\\W+${off}`))].join("|"),
    },
    sources: guarding.map(({ name }) => name),
  };
}
