// The rules of a project's profiles, for a conversation in a worktree or clone that no run has wired yet.

import { Plan } from "../../apply.ts";
import { Disk } from "../../lib/agents/loading/disk.ts";
import { type AgentName, predict } from "../../lib/agents/loading/model.ts";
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

/** Empty if the agent has them anyway: by wiring, from an export, or from the checkout that this one lies in. */
export function firstRules(agent: string, cwd: string, profiles: ActiveProfile[]): string {
  const project = projectAround(cwd)!;
  const manifest = ifPossible(() => readManifest(new Plan(project)));
  if (manifest?.agents.includes(agent) && manifest.paths.includes(PROFILE_LINK)) return "";

  const place = { disk: new Disk(), home: clientHome(), root: project.dir, cwd: Deno.realPathSync(cwd) };
  const entries = ifPossible(() => predict(agent as AgentName, place).entries) ?? [];
  const loaded = entries.filter(({ skipped }) => !skipped).map(({ text }) => `\n${text}\n`).join("");
  const text = profiles.map((profile) => sectionOf(profile, loaded)).filter(Boolean).join("\n\n");
  if (text.length <= SAFE_LENGTH) return text;
  const files = profiles.flatMap((profile) => profile.files).map((path) => `- \`${path}\``);
  return `If any of the rules below are cut off, read these files before you reply:\n\n${files.join("\n")}\n\n${text}`;
}
