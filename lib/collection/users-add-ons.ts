// Finds the MCP servers and subagents that the user's clients have. It is apart from add-ons.ts, whose reader of hooks
// loads a shell parser that `status` has no use for.

import { homeProject, Plan } from "../../apply.ts";
import type { Forms } from "../agents/add-ons/add-ons.ts";
import type { SubagentForm } from "../agents/add-ons/subagent-copy.ts";
import { clientsSubagentFiles, serverFiles, usersServersIn, usersSubagent } from "../agents/add-ons/users-own.ts";
import { Disk } from "../agents/loading/disk.ts";
import { readSettingsFile } from "../agents/settings-file.ts";
import { readHomeManifest } from "../wiring/home-manifest.ts";
import { readSettings } from "../wiring/settings.ts";
import { dialectOf } from "./dialects.ts";
import { type Found, orSkipped } from "./offer.ts";
import { readClientsServers } from "./readers/servers.ts";
import { readWithLeftovers } from "./readers/subagents.ts";
import { skipSwitchedOff } from "./readers/switched-off.ts";

export function readSubagentFile(path: string, form: SubagentForm | undefined): Found[] {
  return orSkipped(path, () => {
    const subagent = usersSubagent(path);
    return subagent ? readWithLeftovers(subagent, form) : [];
  });
}

export function readUserAddOns({ servers, subagents }: Forms, home: string): Found[] {
  const manifest = readHomeManifest(new Plan(homeProject()));
  const found: Found[] = [];
  for (const [client, form] of Object.entries(servers)) {
    for (const path of serverFiles(form, home)) {
      found.push(...orSkipped(path, () => {
        const settings = readSettings(path, readSettingsFile(path));
        return readClientsServers(path, usersServersIn(path, settings, form, manifest), dialectOf(client, "servers"));
      }));
    }
  }
  const usersSubagents = Object.values(subagents).flatMap((form) => {
    return clientsSubagentFiles(form, home).flatMap((path) => readSubagentFile(path, form));
  });
  return [...found, ...skipSwitchedOff(new Disk(), usersSubagents)];
}
