// `approve`: asks about the servers and hooks that wait for a yes. It sets up no project.

import { Failure, homeProject, parseFlags, Plan, print, printJson } from "../apply.ts";
import { allDefined } from "../lib/agents/add-ons/add-ons.ts";
import { awaitingApproval, type Commands, describeServer, readApproved } from "../lib/agents/add-ons/approval.ts";
import { readSetup } from "../lib/agents/setup.ts";
import { readConfig } from "../lib/library/config.ts";
import { hookNameOf } from "../lib/library/hook-file.ts";
import { terminal } from "../lib/system/terminal.ts";
import { ownCommand } from "../steps/home/command.ts";
import { isGlobalLibrary } from "../steps/home/global-library.ts";
import { describeLayerHook, hooksAwaitingApproval } from "../steps/home/hook-approval.ts";
import { asking, CHANGE_FLAGS, CHANGE_HELP, deliver, knownWarnings, placeFor, report, show } from "./shared/deliver.ts";
import { unknownName } from "./shared/items.ts";
import { asLibrary } from "./shared/workspace.ts";

export const FLAGS = { ...CHANGE_FLAGS, yes: "boolean" } as const;

export const HELP = `Usage: ai-superpower approve [NAME...] [--yes]

A server or a hook runs a command on your machine, so your agents get a new or changed one only after your yes. This
shows each one that waits, or those that you name, and asks.

  --yes        approve them without asking
${CHANGE_HELP}`;

/** With no names, all count. */
function named({ servers, hooks }: Commands, names: string[]): Commands {
  const isNamed = (name: string): boolean => names.length === 0 || names.includes(name.toLowerCase());
  return {
    servers: servers.filter(({ name }) => isNamed(name)),
    hooks: hooks.filter(({ hook }) => isNamed(hookNameOf(hook))),
  };
}

function describeWaiting({ servers, hooks }: Commands): string[] {
  const home = new Plan(homeProject());
  const approved = readApproved(home);
  return [
    ...awaitingApproval(servers, approved).map((server) => describeServer(server, approved)),
    ...hooksAwaitingApproval(home, hooks).map(describeLayerHook),
  ];
}

export function run(args: string[]): number {
  const [flags, words] = parseFlags(args, FLAGS, Infinity);
  const names = words.map((word) => word.toLowerCase());
  const place = placeFor(flags.root);
  const all = allDefined(readSetup(asLibrary(place.library), readConfig(place.library, [])).addOns());
  const known = [
    ...all.servers.map(({ name }) => name.toLowerCase()),
    ...all.hooks.map(({ hook }) => hookNameOf(hook)),
  ];
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw unknownName(unknown, known);

  const waiting = describeWaiting(named(all, names));
  if (waiting.length > 0 && !isGlobalLibrary(place.library)) {
    throw new Failure(
      `servers and hooks need your agents connected in your home folder. Run \`${
        ownCommand(place.library)
      } --global\`.`,
    );
  }
  const ask = flags.yes || flags.json ? undefined : terminal(false);
  if (waiting.length > 0 && !flags["dry-run"] && (flags.yes || ask)) {
    const accept = (commands: Commands): Commands => asking(ask)?.(named(commands, names)) ?? named(commands, names);
    return report(undefined, deliver(place, knownWarnings(place), accept), flags);
  }

  if (flags.json) {
    printJson({ ok: true, dryRun: true, waiting });
  } else {
    show({ path: "waiting", changes: [], warnings: waiting, hasDocs: false });
    print(...waiting.length > 0 ? ["", "Nothing was written. Approve with --yes"] : ["Nothing waits for your yes."]);
  }
  return 0;
}
