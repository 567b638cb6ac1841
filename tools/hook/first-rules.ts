// The rules of a project's profiles, for a conversation in a worktree or clone that no run has wired yet.

import { Plan } from "../../apply.ts";
import type { AgentName } from "../../lib/agents/loading/model.ts";
import type { ActiveProfile } from "../../lib/guard/active.ts";
import { ifPossible } from "../../lib/system/files.ts";
import { readManifest } from "../../lib/wiring/manifest.ts";
import { PROFILE_LINK } from "../../lib/wiring/text-links.ts";
import { clientHome } from "./environment.ts";
import { projectAround } from "./folder-profiles.ts";

/** Claude and Codex shorten what a hook says from about 10,000 characters. */
const SAFE_LENGTH = 8000;

function sectionOf({ heading, texts }: ActiveProfile, loaded: string): string {
  const missing = texts.filter((text) => !loaded.includes(`\n${text}\n`));
  return missing.length > 0 ? [`# ${heading}`, ...missing].join("\n\n") : "";
}

/** Undefined if their packages have been cleaned out of Deno's cache. */
export function loadModels() {
  const models = Promise.all([import("../../lib/agents/loading/disk.ts"), import("../../lib/agents/loading/model.ts")]);
  return models.then(([{ Disk }, { predict }]) => ({ Disk, predict }), () => undefined);
}

/** Empty where that can't be told, since to have a rule twice is better than to lack it. */
async function textLoadedBy(agent: string, root: string, cwd: string): Promise<string> {
  const models = await loadModels();
  if (!models) return "";
  const place = { disk: new models.Disk(), home: clientHome(), root, cwd: Deno.realPathSync(cwd) };
  const entries = ifPossible(() => models.predict(agent as AgentName, place).entries) ?? [];
  return entries.filter(({ skipped }) => !skipped).map(({ text }) => `\n${text}\n`).join("");
}

/** Empty if the agent has them anyway: by wiring, from an export, or from the checkout that this one lies in. */
export async function firstRules(agent: string, cwd: string, profiles: ActiveProfile[]): Promise<string> {
  const project = projectAround(cwd)!;
  const manifest = ifPossible(() => readManifest(new Plan(project)));
  if (manifest?.agents.includes(agent) && manifest.paths.includes(PROFILE_LINK)) return "";

  const loaded = await textLoadedBy(agent, project.dir, cwd);
  const text = profiles.map((profile) => sectionOf(profile, loaded)).filter(Boolean).join("\n\n");
  if (text.length <= SAFE_LENGTH) return text;
  const files = profiles.flatMap((profile) => profile.files).map((path) => `- \`${path}\``);
  return `If any of the rules below are cut off, read these files before you reply:\n\n${files.join("\n")}\n\n${text}`;
}
