// Add-ons are the MCP servers, subagents and hooks that the layers define once for all clients. This reads them, and makes
// the rows that wire them into one client's part of the home folder, or of a project.

import { dirname, join } from "node:path";
import { type Library, Obstacle, sameJson } from "../../../apply.ts";
import { readYaml } from "../../formats/yaml.ts";
import { type LayerHook, readHooks } from "../../library/hook-file.ts";
import { hasHooksOn } from "../../library/items.ts";
import { launcherOf, type Layer } from "../../library/layers.ts";
import type { Profile } from "../../library/profiles.ts";
import { readServers } from "../../library/server-file.ts";
import type { Definition, Server } from "../../library/server.ts";
import { readSubagents, type Subagent } from "../../library/subagent-file.ts";
import type { Manifest } from "../../wiring/manifest.ts";
import type { Row, Value } from "../../wiring/row.ts";
import { fillIn } from "../placeholders.ts";
import { approvalKeyOf, type Approved } from "./approval.ts";
import { checkClaudeLimits } from "./claude-limits.ts";
import { serverEntryFor, type ServerForm } from "./server-entry.ts";
import { subagentFileFor, type SubagentForm } from "./subagent-copy.ts";
import { type UsersServer, usersServers, type UsersSubagent, usersSubagents } from "./users-own.ts";

/** How each client takes servers and subagents, by the client's name. */
export type Forms = { servers: Record<string, ServerForm>; subagents: Record<string, SubagentForm> };
export type Defined = { servers: Server[]; subagents: Subagent[]; hooks: LayerHook[] };
/** Those for all projects, and apart from them those of each profile. */
export type AddOns = Defined & { ofProfiles: Map<Profile, Defined>; forms: Forms };

/** One server or subagent for one client: the `row` that gives it, or why it is `skipped`. */
export type AddOn = {
  kind: "server" | "subagent";
  name: string;
  layer: string;
  row?: Row;
  skipped?: string;
  isUsersOwn?: boolean;
};

/** The end of the warning for a client whose file of servers can't be written. */
const LACKS_SERVERS = "lacks the shared servers";

export function readForms(library: string): Forms {
  const servers = readYaml(join(library, "templates/servers.yaml"));
  const subagents = readYaml(join(library, "templates/subagents.yaml"));
  return { servers, subagents } as Forms;
}

/** The forms, with the launcher's path in each guard. */
function formsFor(library: Library): Forms {
  const forms = readForms(library.source);
  const placeholders = { launcher: [launcherOf(library.path)] };
  for (const form of Object.values(forms.servers).flatMap((atHome) => [atHome, atHome.in_project ?? {}])) {
    if (form.guard) form.guard = fillIn(form.guard, placeholders);
  }
  return forms;
}

function definedIn(layers: Layer[]): Defined {
  return {
    servers: readServers(layers),
    subagents: readSubagents(layers),
    hooks: readHooks(layers.filter(hasHooksOn)),
  };
}

/** `layers` are those for all projects. */
export function readAddOns(library: Library, layers: Layer[], profiles: Profile[]): AddOns {
  const forAll = definedIn(layers);
  const ofProfiles = new Map<Profile, Defined>();
  for (const profile of profiles) {
    const defined = definedIn(profile.layers.filter(({ isOff }) => !isOff));
    ofProfiles.set(profile, { ...defined, servers: defined.servers.map((server) => ({ ...server, isScoped: true })) });
  }
  const hasAny = [forAll, ...ofProfiles.values()].some(({ servers, subagents }) =>
    servers.length + subagents.length > 0
  );
  return { ...forAll, ofProfiles, forms: hasAny ? formsFor(library) : { servers: {}, subagents: {} } };
}

/** Those for all projects and those of every profile, together. */
export function allDefined(addOns: AddOns): Defined {
  const parts = [addOns, ...addOns.ofProfiles.values()];
  return {
    servers: parts.flatMap(({ servers }) => servers),
    subagents: parts.flatMap(({ subagents }) => subagents),
    hooks: parts.flatMap(({ hooks }) => hooks),
  };
}

// ── The add-ons of one client ───────────────────────────────────────────────────────────────────

/** An add-on with the row that `makeRow` gives, or skipped for the Obstacle that it throws. */
function givenOrSkipped(kind: AddOn["kind"], { name, layer }: Server | Subagent, makeRow: () => Row): AddOn {
  try {
    return { kind, name, layer, row: makeRow() };
  } catch (error) {
    if (!(error instanceof Obstacle)) throw error;
    return { kind, name, layer, skipped: error.message, isUsersOwn: error instanceof UsersOwnWins };
  }
}

/** Case and punctuation do not tell two names apart. */
export function isSameName(first: string, second: string): boolean {
  const simplified = (name: string): string => name.toLowerCase().replace(/[\W_]+/g, "-");
  return simplified(first) === simplified(second);
}

class UsersOwnWins extends Obstacle {
  constructor(place: string) {
    super(`you have your own of that name in ${place}, and it wins. Take it out there to use the shared one`);
  }
}

/** The form for a project's own files. Undefined if the client has no place there. */
export function formInProject<Form extends { in_project?: Partial<Form> }>(form: Form | undefined): Form | undefined {
  return form?.in_project && { ...form, theirs: [], also_reads: [], ...form.in_project };
}

/** The form that an add-on is written in. `forAll` are those of its kind that are for all projects. */
function formFor<Form extends { in_project?: Partial<Form> }>(
  name: string,
  atHome: Form | undefined,
  isScoped: boolean,
  forAll: (Server | Subagent)[],
): Form {
  if (!atHome) throw new Obstacle("ai-superpower can't give it one yet");
  if (!isScoped) return atHome;
  const form = formInProject(atHome);
  if (!form) throw new Obstacle("no way to give it one in some projects alone is known");
  // Some clients would offer both, and Codex would merge the two.
  const namesake = forAll.find((other) => isSameName(other.name, name));
  if (namesake) throw new Obstacle(`${namesake.path} has one of that name for all projects. Rename one of them`);
  return form;
}

function serverRow({ name, isScoped }: Server, definition: Definition, form: ServerForm): Row {
  const value = { key: [form.key, name], entry: serverEntryFor(definition, form) };
  const optional = isScoped ? "lacks this project's servers" : LACKS_SERVERS;
  return { path: form.path, accepts: form.accepts, own_file: form.own_file, values: [value], optional };
}

function subagentRow(subagent: Subagent, form: SubagentForm, serverNames: string[]): Row {
  return {
    path: `${form.folder}/${subagent.name}${form.ending}`,
    text: subagentFileFor(subagent, form, serverNames),
    optional: `lacks the subagent ${subagent.name}`,
  };
}

/**
 * Those for all projects, with rows for the home folder, or else those of a `profile`, with rows for a project. Only the
 * `approved` servers are among them, each as it was approved. `manifest` is that of the home folder.
 */
export function addOnsFor(
  agent: string,
  addOns: AddOns,
  approved: Approved,
  home: string,
  manifest: Manifest,
  profile?: Profile,
): AddOn[] {
  const { servers, subagents } = profile ? addOns.ofProfiles.get(profile)! : addOns;
  const isScoped = profile !== undefined;

  let ownServers: UsersServer[] | undefined;
  function rowOfServer(server: Server): Row {
    const atHome = addOns.forms.servers[agent];
    const form = formFor(server.name, atHome, isScoped, addOns.servers);
    ownServers ??= usersServers(atHome, home, manifest);
    const namesake = ownServers.find(({ name }) => isSameName(name, server.name));
    if (namesake) throw new UsersOwnWins(namesake.path);
    if (agent === "claude") checkClaudeLimits(server.name, home, isScoped ? "profile" : "shared");
    return serverRow(server, approved.get(approvalKeyOf(server))!, form);
  }

  let ownSubagents: UsersSubagent[] | undefined;
  const serverNames = (isScoped ? allDefined(addOns) : addOns).servers.map(({ name }) => name);
  function rowOfSubagent(subagent: Subagent): Row {
    const atHome = addOns.forms.subagents[agent];
    const form = formFor(subagent.name, atHome, isScoped, addOns.subagents);
    ownSubagents ??= usersSubagents(atHome, home);
    const namesake = ownSubagents.find(({ name }) => isSameName(name, subagent.name));
    if (namesake) throw new UsersOwnWins(dirname(namesake.path));
    return subagentRow(subagent, form, serverNames);
  }

  const approvedServers = servers.filter((server) => approved.has(approvalKeyOf(server)));
  return [
    ...approvedServers.map((server) => givenOrSkipped("server", server, () => rowOfServer(server))),
    ...subagents.map((subagent) => givenOrSkipped("subagent", subagent, () => rowOfSubagent(subagent))),
  ];
}

/** The servers and subagents of profiles that no project can give the client. Each name says whose it is. */
export function skippedInProjects(
  agent: string,
  addOns: AddOns,
  approved: Approved,
  home: string,
  manifest: Manifest,
): AddOn[] {
  const all = [...addOns.ofProfiles.keys()].flatMap((profile) =>
    addOnsFor(agent, addOns, approved, home, manifest, profile)
  );
  return all.filter(({ skipped }) => skipped).map((addOn) => ({ ...addOn, name: `${addOn.name} of ${addOn.layer}` }));
}

// ── Joining them to the client's other rows ─────────────────────────────────────────────────────

/** The row with the servers' entries, if it wires their file. The same goes for the row that it falls back on. */
function withServerEntries(row: Row, entries: Value[], form: ServerForm): Row {
  const joined = { ...row };
  if (sameJson(row.path, form.path)) {
    joined.values = [...row.values!, ...entries];
    if (row.optional) joined.optional = `${row.optional}, and ${LACKS_SERVERS}`;
  }
  if (row.otherwise) joined.otherwise = withServerEntries(row.otherwise, entries, form);
  return joined;
}

/** A file is wired by one row. So the servers join the row that has their file already, or else get one together. */
function withServers(rows: Row[], serverRows: Row[], form: ServerForm): Row[] {
  const entries = serverRows.flatMap((row) => row.values!);
  const joined = rows.map((row) => withServerEntries(row, entries, form));
  // A row that depends on the project's settings may not apply.
  const hasRowForFile = rows.some((row) => sameJson(row.path, form.path) && !row.if_sets);
  if (!hasRowForFile) joined.push({ ...serverRows[0], values: [...form.begins_with ?? [], ...entries] });
  if (form.guard) joined.push({ ...form.guard, optional: "does not hold the shared servers to a project's rules" });
  for (const row of form.beside ?? []) joined.push({ ...row, optional: serverRows[0].optional });
  return joined;
}

function rowsOfKind(kind: AddOn["kind"], addOns: AddOn[]): Row[] {
  const ofKind = addOns.filter((addOn) => addOn.kind === kind);
  return ofKind.map(({ row }) => row).filter((row) => row !== undefined);
}

/** A client's rows, with those of its add-ons. `form` is how it takes servers, if it does. */
export function withAddOns(rows: Row[], addOns: AddOn[], form: ServerForm | undefined): Row[] {
  const serverRows = rowsOfKind("server", addOns);
  const subagentRows = rowsOfKind("subagent", addOns);
  if (!form || serverRows.length === 0) return [...rows, ...subagentRows];
  return [...withServers(rows, serverRows, form), ...subagentRows];
}

// ── Telling the user what was skipped ───────────────────────────────────────────────────────────

/** One add-on and one reason, with all the clients that it holds for. */
type SkipForClients = AddOn & { agents: string };

function joinClients(skips: (AddOn & { agent: string })[]): SkipForClients[] {
  const groups = Map.groupBy(skips, ({ kind, name, skipped }) => `${kind} ${name} ${skipped}`);
  return [...groups.values()].map((group) => {
    const agents = group.map(({ agent }) => agent).join(", ");
    return { ...group[0], agents };
  });
}

/** `skips` differ only in their names. */
function skipWarning(skips: SkipForClients[]): string {
  const { kind, agents, skipped } = skips[0];
  const names = skips.map(({ name }) => name).join(", ");
  const subject = skips.length > 1 ? `${kind}s ${names} are` : `${kind} ${names} is`;
  return `the ${subject} not given to ${agents}: ${skipped}`;
}

/** One line for each reason, with all the clients and names that it holds for. */
export function skipWarnings(skips: (AddOn & { agent: string })[]): string[] {
  const groups = Map.groupBy(joinClients(skips), ({ kind, agents, skipped }) => `${kind} ${agents} ${skipped}`);
  return [...groups.values()].map(skipWarning);
}
