// A project that is mounted into a container may hold the host's wiring, which --home-only must leave as it is.

import { homeProject } from "../../apply.ts";
import { Disk } from "../../lib/agents/loading/disk.ts";
import { type AgentName, AGENTS, predict } from "../../lib/agents/loading/model.ts";
import type { Entry, Place } from "../../lib/agents/loading/session.ts";
import { type AgentSetup, agentsWiredAtHome } from "../../lib/agents/setup.ts";
import { checkoutAt, hasDotGit } from "../../lib/git/checkout.ts";
import { ifPossible } from "../../lib/system/files.ts";
import { ancestors } from "../../lib/system/paths.ts";
import { agentsWiredIn } from "../scopes.ts";

/** So much of the always-on text tells it from any other. */
const OPENING_LENGTH = 120;

/** Names the agents that get the rules from the project around `folder` as well as from the home folder. */
export function otherWiringWarnings({ committedText }: AgentSetup, folder: string): string[] {
  const root = ancestors(folder).find(hasDotGit);
  const opening = committedText.trim().slice(0, OPENING_LENGTH);
  if (!root || opening === "") return [];
  const inProject = ifPossible(() => agentsWiredIn(checkoutAt(root)!)) ?? [];
  const inBoth = agentsWiredAtHome().filter((name) => inProject.includes(name));
  const modelled = inBoth.filter((name): name is AgentName => Object.hasOwn(AGENTS, name));

  const place: Place = { disk: new Disk(), home: homeProject().dir, root, cwd: root, trusted: true };
  const hasRules = ({ skipped, text }: Entry): boolean => !skipped && text.includes(opening);
  const doubled = modelled.filter((name) => predict(name, place).entries.filter(hasRules).length > 1);
  if (doubled.length === 0) return [];
  const remedy = "A run with --global, on the machine that has set it up, takes that copy out";
  return [`${root} is connected on its own, so the rules arrive twice there in ${doubled.join(", ")}. ${remedy}`];
}
