// Asks the user to approve each MCP server, and records the answer in the home folder.
//
// A server is a command that runs on the user's machine, and a pull of the library can change it. So clients only ever
// get the definition that was approved.

import { join } from "node:path";
import { ABSENT, homeProject, isRecord, NAME, parseJson, Plan, type Project } from "../../../apply.ts";
import { sameData } from "../../formats/data.ts";
import type { LayerHook } from "../../library/hook-file.ts";
import { type Definition, describeDefinition, type Server } from "../../library/server.ts";
import { putPrivateRecord } from "../../system/privacy.ts";
import { type Ask, isYes } from "../../system/terminal.ts";

/** What a layer has that runs on the user's machine. */
export type Commands = { servers: Server[]; hooks: LayerHook[] };
/** Picks those that the user says yes to. */
export type Accept = (commands: Commands) => Commands;

export const NO_COMMANDS: Commands = { servers: [], hooks: [] };

/** The definition that the user said yes to, by the server's key. */
export type Approved = Map<string, Definition>;

/** Two profiles may each have a server of one name. */
export const approvalKeyOf = ({ name, layer, isScoped }: Server): string => isScoped ? `${layer}/${name}` : name;

export function approvalsPath(home: Project): string {
  return join(home.gitDir, NAME, "servers.json");
}

/** A damaged file approves nothing. */
export function readApproved(plan: Plan): Approved {
  const approved: Approved = new Map();
  const file = plan.look(approvalsPath(plan.project));
  if (file.kind !== "file") return approved;
  const stored = parseJson(file.text) ?? {};
  for (const [name, definition] of Object.entries(stored)) {
    if (isRecord(definition)) approved.set(name, definition);
  }
  return approved;
}

function putApproved(plan: Plan, approved: Approved, message?: string): void {
  if (approved.size > 0) putPrivateRecord(plan, approvalsPath(plan.project), Object.fromEntries(approved), message);
  else plan.put(approvalsPath(plan.project), ABSENT, message);
}

/** The servers that are new, or have changed since they were approved. */
export function awaitingApproval(servers: Server[], approved: Approved): Server[] {
  return servers.filter((server) => !sameData(server.definition, approved.get(approvalKeyOf(server))));
}

export function describeServer(server: Server, approved: Approved): string {
  const { name, path, definition } = server;
  const description = `server ${name} of ${path}: ${describeDefinition(definition)}`;
  const previous = approved.get(approvalKeyOf(server));
  return previous
    ? `the changed ${description}, in place of ${describeDefinition(previous)}`
    : `the new ${description}`;
}

/** Returns the servers that the user says yes to. They are asked before the home folder is locked. */
export function askAboutServers(servers: Server[], ask: Ask): Server[] {
  const approved = readApproved(new Plan(homeProject()));
  const accepted: Server[] = [];
  for (const server of awaitingApproval(servers, approved)) {
    const answer = ask(`Your agents would run ${describeServer(server, approved)} Allow it? [y/N]`);
    if (isYes(answer)) accepted.push(server);
  }
  return accepted;
}

function warnOfMissingApproval(plan: Plan, server: Server, approved: Approved): void {
  const meanwhile = approved.has(approvalKeyOf(server)) ? "the old one stays" : "it is off";
  const remedy = `Run \`approve\`, or \`disable ${server.name}\``;
  plan.warn(".", `${describeServer(server, approved)} needs your yes, and until then ${meanwhile}. ${remedy}`, {
    isLack: true,
  });
}

/** Records the yes for each of `accepted`, and forgets servers that are gone. Returns what is approved then. */
export function planApprovals(plan: Plan, servers: Server[], accepted: Server[]): Approved {
  const approvedBefore = readApproved(plan);
  const currentKeys = new Set(servers.map(approvalKeyOf));
  const approved = new Map([...approvedBefore].filter(([key]) => currentKeys.has(key)));
  if (approved.size < approvedBefore.size) putApproved(plan, approved);

  for (const server of awaitingApproval(servers, approvedBefore)) {
    if (accepted.includes(server)) {
      approved.set(approvalKeyOf(server), server.definition);
      putApproved(plan, approved, `approved ${describeServer(server, approvedBefore)}`);
    } else {
      warnOfMissingApproval(plan, server, approvedBefore);
    }
  }
  return approved;
}
