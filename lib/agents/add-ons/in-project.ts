// Which servers and subagents of its profiles one project can give a client. What the project has of its own wins.

import { homeProject, Plan, resolveLinks } from "../../../apply.ts";
import type { Profile } from "../../library/profiles.ts";
import { readHomeManifest } from "../../wiring/home-manifest.ts";
import { readManifest } from "../../wiring/manifest.ts";
import type { AgentSetup } from "../setup.ts";
import { type AddOn, addOnsFor, formInProject, isSameName } from "./add-ons.ts";
import { readApproved } from "./approval.ts";
import { usersServers, usersSubagents } from "./users-own.ts";

/** One that `isSkippedHere` could be given in another project. */
export type AddOnInProject = AddOn & { isSkippedHere?: boolean };

function inAnyProject(setup: AgentSetup, agent: string, profile: Profile): AddOn[] {
  return setup.memo(`add-ons of ${profile.layers[0].label} for ${agent}`, () => {
    const home = new Plan(homeProject());
    const approved = setup.approved ?? readApproved(home);
    return addOnsFor(agent, setup.addOns(), approved, home.project.dir, readHomeManifest(home), profile);
  });
}

/** Why the project's own files keep the add-on from the client, if they do. */
function obstacleIn(plan: Plan, { addOns }: AgentSetup, agent: string, { kind, name }: AddOn): string | undefined {
  const { dir } = plan.project;
  const { servers, subagents } = addOns().forms;
  let theirs: { name: string; path: string }[];
  if (kind === "server") {
    const form = formInProject(servers[agent])!;
    if (form.hidden_by && plan.has(form.hidden_by)) return `it reads the project's ${form.hidden_by} in place of ours`;
    const manifest = readManifest(plan);
    const values = manifest.values.map((value) => ({ ...value, path: resolveLinks(plan.absolute(value.path)) }));
    theirs = usersServers(form, dir, { ...manifest, values });
  } else {
    theirs = usersSubagents(formInProject(subagents[agent])!, dir);
  }
  const namesake = theirs.find((other) => isSameName(other.name, name));
  return namesake && `${namesake.path} has one of that name, and it wins`;
}

/** Only the approved servers are among them. Of two with one name, that of the later profile wins. */
export function addOnsInProject(plan: Plan, setup: AgentSetup, agent: string, profiles: Profile[]): AddOnInProject[] {
  const all = profiles.flatMap((profile) => inAnyProject(setup, agent, profile));
  return all.map((addOn, index) => {
    if (addOn.skipped) return addOn;
    const later = all.slice(index + 1).find(({ kind, name }) => kind === addOn.kind && isSameName(name, addOn.name));
    const skipped = later
      ? `${later.layer} has one of that name, which wins over that of ${addOn.layer}`
      : obstacleIn(plan, setup, agent, addOn);
    return skipped ? { ...addOn, row: undefined, skipped, isSkippedHere: true } : addOn;
  });
}
