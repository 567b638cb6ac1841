// `disable`: switches items off.

import { CHANGE_FLAGS, CHANGE_HELP } from "./shared/deliver.ts";
import { runSwitch } from "./shared/switch.ts";

export const FLAGS = CHANGE_FLAGS;

export const HELP = `Usage: ai-superpower disable NAME...

Switches items off for every agent, through your config. NAME is one that \`list\` shows, and SOURCE/NAME means that of
one source. It can also be a whole source, library for all that we ship, or proof-line.

${CHANGE_HELP}`;

export const run = (args: string[]): number => runSwitch(args, false);
