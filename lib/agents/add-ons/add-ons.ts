// Add-ons are the MCP servers, subagents and hooks that the layers define once for all clients. This reads them, and makes
// the rows that wire them into one client's part of the home folder.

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
import type { Approved } from "./approval.ts";
import { checkClaudeLimits } from "./claude-limits.ts";
import { serverEntryFor, type ServerForm } from "./server-entry.ts";
import { subagentFileFor, type SubagentForm } from "./subagent-copy.ts";
import { type UsersServer, usersServers, usersSubagents } from "./users-own.ts";

/** How each client takes servers and subagents, by the client's name. */
export type Forms = { servers: Record<string, ServerForm>; subagents: Record<string, SubagentForm> };
export type Defined = { servers: Server[]; subagents: Subagent[]; hooks: LayerHook[] };
/** Those for all projects, and apart from them those of each profile. */
export type AddOns = Defined & { ofProfiles: Map<Profile, Defined>; forms: Forms };

/** One server or subagent for one client: the `row` that gives it, or why it is `skipped`. */
export type AddOn = { kind: "server" | "subagent"; name: string; layer: string; row?: Row; skipped?: string };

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
  for (const form of Object.values(forms.servers)) {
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
    return { kind, name, layer, skipped: error.message };
  }
}

/** Case and punctuation do not tell two names apart. */
function isSameName(first: string, second: string): boolean {
  const simplified = (name: string): string => name.toLowerCase().replace(/[\W_]+/g, "-");
  return simplified(first) === simplified(second);
}

function usersOwnWins(place: string): Obstacle {
  return new Obstacle(`you have your own of that name in ${place}, and it wins`);
}

function serverRow(name: string, definition: Definition, form: ServerForm): Row {
  const value = { key: [form.key, name], entry: serverEntryFor(definition, form) };
  return { path: form.path, accepts: form.accepts, values: [value], optional: LACKS_SERVERS };
}

function subagentRow(subagent: Subagent, form: SubagentForm, serverNames: string[]): Row {
  return {
    path: `${form.folder}/${subagent.name}${form.ending}`,
    text: subagentFileFor(subagent, form, serverNames),
    optional: `lacks the subagent ${subagent.name}`,
  };
}

function serversFor(agent: string, addOns: AddOns, approved: Approved, home: string, manifest: Manifest): AddOn[] {
  const servers = addOns.servers.filter(({ name }) => approved.has(name));
  if (servers.length === 0) return [];
  const form = addOns.forms.servers[agent];
  if (!form) {
    return servers.map(({ name, layer }) => ({
      kind: "server",
      name,
      layer,
      skipped: "no way to give it one is known",
    }));
  }

  let usersOwn: UsersServer[] | undefined;
  function makeRow({ name }: Server): Row {
    usersOwn ??= usersServers(form, home, manifest);
    const namesake = usersOwn.find((server) => isSameName(server.name, name));
    if (namesake) throw usersOwnWins(namesake.path);
    if (agent === "claude") checkClaudeLimits(name, home);
    return serverRow(name, approved.get(name)!, form);
  }
  return servers.map((server) => givenOrSkipped("server", server, () => makeRow(server)));
}

function subagentsFor(agent: string, { subagents, servers, forms }: AddOns, home: string): AddOn[] {
  if (subagents.length === 0) return [];
  const form = forms.subagents[agent];
  if (!form) {
    const skipped = "no way to give it one is known";
    return subagents.map(({ name, layer }) => ({ kind: "subagent", name, layer, skipped }));
  }

  const usersOwn = usersSubagents(form, home);
  const serverNames = servers.map(({ name }) => name);
  function makeRow(subagent: Subagent): Row {
    const namesake = usersOwn.find(({ name }) => isSameName(name, subagent.name));
    if (namesake) throw usersOwnWins(dirname(namesake.path));
    return subagentRow(subagent, form, serverNames);
  }
  return subagents.map((subagent) => givenOrSkipped("subagent", subagent, () => makeRow(subagent)));
}

/** Only the `approved` servers are among them, each as it was approved. */
export function addOnsFor(
  agent: string,
  addOns: AddOns,
  approved: Approved,
  home: string,
  manifest: Manifest,
): AddOn[] {
  return [...serversFor(agent, addOns, approved, home, manifest), ...subagentsFor(agent, addOns, home)];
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
  const hasRowForFile = rows.some((row) => sameJson(row.path, form.path));
  if (!hasRowForFile) joined.push({ ...serverRows[0], values: entries });
  if (form.guard) joined.push({ ...form.guard, optional: "does not hold the shared servers to a project's rules" });
  for (const row of form.beside ?? []) joined.push({ ...row, optional: LACKS_SERVERS });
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
