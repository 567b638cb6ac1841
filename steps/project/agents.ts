// Wires the chosen agents into a project, and removes the wiring that no longer applies.

import { Obstacle, type Plan } from "../../apply.ts";
import { formInProject, withAddOns } from "../../lib/agents/add-ons/add-ons.ts";
import { workflowPlaceholders } from "../../lib/agents/library-placeholders.ts";
import { listableWorkflows } from "../../lib/agents/linked-workflows.ts";
import type { Placeholders, PlaceholderValue } from "../../lib/agents/placeholders.ts";
import { profileReadablePlaceholders } from "../../lib/agents/readable.ts";
import { expandRows, withFoldersResolved } from "../../lib/agents/rows.ts";
import type { AgentSetup } from "../../lib/agents/setup.ts";
import { excludeFile } from "../../lib/git/exclude.ts";
import { negationsOf } from "../../lib/git/gitignore.ts";
import type { Workflow } from "../../lib/library/items.ts";
import { type Profile, profilesNamed } from "../../lib/library/profiles.ts";
import type { Memo } from "../../lib/system/memo.ts";
import { applies } from "../../lib/wiring/conditions.ts";
import { type Manifest, putProjectManifest, readManifest } from "../../lib/wiring/manifest.ts";
import { addWire, type AgentWire, rewire } from "../../lib/wiring/rewire.ts";
import { EXTRA_LINK, PROFILE_LINK, RULES_LINK, TEXT_LINKS } from "../../lib/wiring/text-links.ts";
import {
  type Alternative,
  alternativesOf,
  isOurs,
  type Wire,
  wireFirst,
  withPrivateText,
} from "../../lib/wiring/wire-row.ts";
import type { Exported, FindExport } from "./exported.ts";
import { npmIgnoreWires } from "./npm-ignore.ts";
import { type OwnAddOns, ownAddOnsOf } from "./own-add-ons.ts";
import { ownSkillsOf } from "./own-skills.ts";
import { ownTextOf, planOwnTexts, textLinkRow } from "./own-text.ts";
import { projectPlaceholders } from "./placeholders.ts";
import { isServed, type Preferences } from "./preferences.ts";

/** One row of an agent, as the alternatives that can be tried in turn. */
type AgentRow = { agent: string; alternatives: Alternative[] };

/** The rows for one project, and the text behind each of our links that they name. */
type Needs = { rows: AgentRow[]; texts: Map<string, string> };

/** All that a project's needs depend on, beside its agents. `skills` and `addOns` are those of its profiles. */
type Kind = {
  profiles: Profile[];
  skills: Workflow[];
  addOns: OwnAddOns;
  isLinked: boolean;
  ofProject: Placeholders;
  exported: Exported | undefined;
};

/** Where a workflow whose SKILL.md is a link gets a folder in which that file is real. */
const WORKFLOW_COPIES = ".ai-workflows";

/** The values of the workflow placeholders, less the workflows that the export has. */
function withoutExportedWorkflows(
  placeholders: Placeholders,
  setup: AgentSetup,
  exported: Exported | undefined,
): Placeholders {
  const isExported = ({ name, layer }: Workflow): boolean =>
    exported !== undefined && exported.layers.includes(layer.path) && exported.workflows.includes(name);
  const names = setup.content.workflows.filter(isExported).map(({ name }) => name);
  const isWanted = (value: PlaceholderValue): boolean => typeof value === "string" || !names.includes(value.name);
  const filtered = ["workflow", "shared_workflow", "personal_workflow", "user_workflow"].map((
    key,
  ) => [key, placeholders[key].filter(isWanted)]);
  return { ...placeholders, ...Object.fromEntries(filtered) };
}

/** {without_PART} is set for each part of an agent's user-level wiring that a project has to make up for. */
function lackingParts({ homeLacks = [] }: AgentSetup, agent: string): Placeholders {
  const parts = homeLacks.filter((lack) => lack.agent === agent && lack.part !== undefined);
  return Object.fromEntries(parts.map(({ part }) => [`without_${part}`, ["yes"]]));
}

/** What the placeholders for workflows stand for, where the home folder gives an agent all but a project's `skills`. */
function skillsAlone(skills: Workflow[]): Placeholders {
  return {
    ...workflowPlaceholders(skills),
    workflow: listableWorkflows(skills, WORKFLOW_COPIES).values,
    without_workflows: ["yes"],
  };
}

function workOutNeeds(
  setup: AgentSetup,
  agents: string[],
  { profiles, skills, addOns, isLinked, ofProject, exported }: Kind,
): Needs {
  const ownText = ownTextOf(setup, profiles, isLinked, exported);
  const allWorkflows = [...setup.content.workflows, ...skills];
  const workflows = listableWorkflows(allWorkflows, WORKFLOW_COPIES);
  const all = {
    ...setup.placeholders,
    ...skills.length > 0 ? workflowPlaceholders(allWorkflows) : {},
    ...profileReadablePlaceholders(profiles.flatMap(({ guides }) => guides), skills),
    workflow: workflows.values,
    ...ownText.placeholders,
    ...ofProject,
    scoped: [...setup.placeholders.scoped, ...ownText.placeholders.profile_scoped],
    any_file: [...ofProject.project_file, ...ownText.placeholders.profile],
  };
  const placeholders = withoutExportedWorkflows(all, setup, exported);
  const rows: AgentRow[] = [];
  const linksInUse = new Set([PROFILE_LINK]);
  for (const agent of agents) {
    const { wiring, with_user = [], stays_in_projects } = setup.table.agents[agent];
    const isAtUserLevel = setup.atUserLevel?.includes(agent) ?? false;
    const readsExport = exported?.readers.includes(agent) ?? false;
    if (!isAtUserLevel || stays_in_projects) linksInUse.add(readsExport ? EXTRA_LINK : RULES_LINK);
    const forAgent: Placeholders = {
      ...placeholders,
      ...readsExport ? ownText.forReaders : {},
      ...lackingParts(setup, agent),
    };
    if (isAtUserLevel && !forAgent.without_workflows) Object.assign(forAgent, skillsAlone(skills));
    if (isAtUserLevel) forAgent.no_emoji = []; // The hook program in the home folder sees to that.
    const ofTable = expandRows(isAtUserLevel ? with_user : wiring, forAgent, setup.plannedHome);
    const own = addOns.byAgent[agent];
    for (const row of own ? withAddOns(ofTable, own, formInProject(setup.addOns().forms.servers[agent])) : ofTable) {
      const copyRows = workflows.rowsByFolder.get(row.link ?? "") ?? [];
      rows.push(...copyRows.map((copyRow) => ({ agent, alternatives: [copyRow] })));
      rows.push({ agent, alternatives: alternativesOf(withFoldersResolved(row)) });
    }
  }
  if (setup.hasPrivateText || addOns.isPrivate) {
    for (const row of rows) row.alternatives = row.alternatives.map(withPrivateText);
  }
  const texts = new Map([...ownText.texts].filter(([link]) => linksInUse.has(link)));
  return { rows, texts };
}

/** Most projects have the same needs, so each kind is worked out once. */
function needsOf(
  plan: Plan,
  setup: AgentSetup,
  agents: string[],
  profileNames: string[],
  findExport: FindExport,
): Needs {
  if (agents.length === 0) return { rows: [], texts: new Map() };
  const ofProject = projectPlaceholders(plan, setup);
  const exported = findExport(plan, setup, agents);
  const profiles = profilesNamed(setup.profiles, profileNames);
  const skills = ownSkillsOf(plan, setup, agents, profiles, exported);
  const addOns = ownAddOnsOf(plan, setup, agents, profiles);
  const kind = { profiles, skills, addOns, isLinked: plan.linked, ofProject, exported };
  const key = JSON.stringify([agents, { ...kind, profiles: profileNames, skills: skills.map(({ path }) => path) }]);
  return setup.memo(key, () => workOutNeeds(setup, agents, kind));
}

function checkStaysHidden(plan: Plan, path: string): void {
  const [negation] = negationsOf(plan, [path]);
  if (negation) {
    throw new Obstacle(`.gitignore says ${negation.text}, so git would list it in this private project`, {
      isLasting: true,
    });
  }
}

function wiresFor(plan: Plan, rows: AgentRow[], before: Manifest, isPrivate: boolean, memo: Memo): AgentWire[] {
  const wires = new Map<string, AgentWire>();
  for (const { agent, alternatives } of rows) {
    const { path, optional = "is not fully connected" } = alternatives[0];
    if (wires.has(path)) {
      addWire(wires, { ...wires.get(path)!, agent });
      continue;
    }
    plan.attempt(path, `${agent} ${optional}`, () => {
      const applying = alternatives.filter((alternative) => applies(plan, alternative, before, memo));
      const wire = wireFirst(plan, applying, before);
      if (!wire || !isOurs(wire, before)) return;
      if (isPrivate) checkStaysHidden(plan, wire.path);
      addWire(wires, { agent, ...wire });
    });
  }
  return [...wires.values()];
}

function warnOfVisibleWiring(plan: Plan, wires: Wire[]): void {
  for (const { text } of negationsOf(plan, wires.map(({ path }) => path))) {
    plan.warn(".gitignore", `git lists some of our files because .gitignore says ${text}. Don't commit them`, {
      isLasting: true,
    });
  }
}

export function planAgents(plan: Plan, setup: AgentSetup, preferences: Preferences, findExport: FindExport): void {
  const agents = isServed(plan, preferences) ? setup.agentsFor(plan) : [];
  const before = readManifest(plan);
  const { rows, texts } = needsOf(plan, setup, agents, preferences.profiles, findExport);
  const linkRows = [...texts.keys()].map((link) => ({
    agent: agents[0],
    alternatives: [textLinkRow(plan.project, link)],
  }));
  const forAgents = wiresFor(plan, [...linkRows, ...rows], before, preferences.isPrivate, setup.memo);
  const wires = [...forAgents, ...npmIgnoreWires(plan, forAgents, before)];
  if (wires.length === 0 && before.paths.length === 0) return;

  excludeFile(plan); // Nothing is wired where it can't be hidden and listed.
  const hadTexts = TEXT_LINKS.some((link) => before.paths.includes(link));
  if (texts.size > 0 || hadTexts) planOwnTexts(plan, texts, setup.hasPrivateText);
  rewire(plan, before, agents, wires, (manifest) => putProjectManifest(plan, manifest));
  plan.attempt(".gitignore", "git may list some of our files", () => warnOfVisibleWiring(plan, wires));
}
