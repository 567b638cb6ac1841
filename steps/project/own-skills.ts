// The skills that a project gets from its profiles. Agents differ in which of two skills with one name they take, and
// some list both. So a profile's skill is left out, with a warning, wherever its name is taken.

import { basename, join } from "node:path";
import { homeProject, kindAt, Plan, realPath, stateAt } from "../../apply.ts";
import { descriptions } from "../../lib/agents/descriptions.ts";
import { inHome } from "../../lib/agents/folders.ts";
import type { AgentSetup } from "../../lib/agents/setup.ts";
import type { Workflow } from "../../lib/library/items.ts";
import { namesIn } from "../../lib/library/layers.ts";
import type { Profile } from "../../lib/library/profiles.ts";
import { ifPossible } from "../../lib/system/files.ts";
import { readManifest } from "../../lib/wiring/manifest.ts";
import { isWiring } from "../../lib/wiring/unwire.ts";
import type { Exported } from "./exported.ts";

const isSameName = (first: string, second: string): boolean => first.toLowerCase() === second.toLowerCase();

/** The skills in some folders that are no wiring of ours, as paths. */
function othersSkillsIn(plan: Plan, folders: string[]): string[] {
  const { targets } = readManifest(plan);
  const isOurs = (path: string): boolean => ifPossible(() => isWiring(stateAt(path, kindAt(path)), targets)) ?? false;
  const paths = [...new Set(folders)].flatMap((folder) =>
    (ifPossible(() => namesIn(folder)) ?? []).map((name) => join(folder, name))
  );
  return paths.filter((path) => {
    const file = join(path, "SKILL.md");
    return ifPossible(() => realPath(file)) !== undefined && !isOurs(path) && !isOurs(file);
  });
}

/** Those that the team or the user has given one of the `agents` here. */
function othersSkills(plan: Plan, { memo }: AgentSetup, agents: string[]): string[] {
  const readers = descriptions().filter(({ name }) => agents.includes(name));
  const inProject = readers.flatMap(({ project }) => project.skills).map((folder) => plan.absolute(folder));
  const atHome = memo(`skills at home for ${agents}`, () =>
    ifPossible(() => {
      const home = homeProject();
      const folders = readers.flatMap(({ user }) => user.skills).map((folder) => inHome(folder, home.dir));
      return othersSkillsIn(new Plan(home), folders);
    }) ?? []);
  return [...othersSkillsIn(plan, inProject), ...atHome];
}

export function ownSkillsOf(
  plan: Plan,
  setup: AgentSetup,
  agents: string[],
  profiles: Profile[],
  exported: Exported | undefined,
): Workflow[] {
  const isExported = ({ name, layer }: Workflow): boolean =>
    exported !== undefined && exported.layers.includes(layer.path) && exported.workflows.includes(name);
  const skills = profiles.flatMap(({ workflows }) => workflows).filter((skill) => !isExported(skill));
  if (skills.length === 0) return [];
  const others = othersSkills(plan, setup, agents);

  function namesakeOf({ name }: Workflow, index: number): string | undefined {
    const ofLayers = [...setup.content.workflows, ...skills.slice(index + 1)];
    const inLayer = ofLayers.find((other) => isSameName(other.name, name));
    return inLayer?.path ?? others.find((path) => isSameName(basename(path), name));
  }
  return skills.filter((skill, index) => {
    const namesake = namesakeOf(skill, index);
    if (namesake === undefined) return true;
    const what = `the skill ${skill.name} of ${skill.layer.label} is left out`;
    plan.warn(".", `${what}, since ${namesake} has that name. Rename one of them, or add it to disable`, {
      isLasting: true,
    });
    return false;
  });
}
