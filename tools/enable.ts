// `enable`: switches items on.

import { CHANGE_FLAGS, CHANGE_HELP } from "./shared/deliver.ts";
import { runSwitch } from "./shared/switch.ts";

export const FLAGS = CHANGE_FLAGS;

export const HELP = `Usage: ai-superpower enable NAME...

Switches items on again, through your config. NAME is as for \`disable\`. \`enable hard-limits\` switches on the guard,
which stops commands that would destroy your work.

${CHANGE_HELP}`;

export const run = (args: string[]): number => runSwitch(args, true);
