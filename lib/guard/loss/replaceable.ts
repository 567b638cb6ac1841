// Tells, by its path and its age, whether a file that git has no copy of is worth keeping.

import { isWithin, lastName, withoutLinks } from "../paths.ts";
import { setOf } from "../programs.ts";
import type { Place } from "../types.ts";

const HOUR = 3_600_000;
/** Of a conversation that has gone on for longer, only the end counts. */
const LONGEST_CONVERSATION = 8 * HOUR;

const TEMP_FOLDERS = ["/tmp", "/var/tmp", "/private/tmp", "/private/var/tmp", "/private/var/folders", "/var/folders"];
/** No user keeps work in these. */
const OF_THE_SYSTEM = /^\/(dev|proc|sys|run|var\/(cache|run|lib\/apt))(\/|$)/;

/** Builds, package managers and programs make these again. */
const MADE_AGAIN = setOf(`node_modules bower_components vendor venv .venv site-packages pods dist build _build out
  target obj bin coverage htmlcov .next .nuxt .output .svelte-kit .turbo .vite .angular .expo .astro .gradle .dart_tool
  .terraform .tox .nyc_output .build deriveddata __pycache__ test-results playwright-report tmp .tmp temp logs
  .ds_store .npm .pnpm-store .m2 .rustup .nvm .bun`);
const MADE_AGAIN_NAME =
  /^[.\w-]*caches?$|\.(log|tmp|temp|pid|lock|sock|pyc|o|class|orig|rej|swp|tsbuildinfo|egg-info)$/;
const MADE_AGAIN_PATH = /\/(go\/pkg|\.cargo\/(registry|git))(\/|$)/;

const ENV_FILE = /^(\.env(\..+)?|.+\.env|\.envrc|\.dev\.vars)$/i;
/** What people have git ignore because it is private or large, and not because it can be made again. */
const KEPT_THOUGH_IGNORED = /\.(db|sqlite3?|duckdb|tfstate|pem|key|jks|keystore)$|\/(data|uploads|backups?)\//i;

export const isEnvFile = (path: string): boolean => ENV_FILE.test(lastName(path));

/** `path` counts from the root of its repo, and begins with a slash. */
export const isKeptThoughIgnored = (path: string): boolean => isEnvFile(path) || KEPT_THOUGH_IGNORED.test(path);

/** What the folders down to `base` are called says nothing about the files in it. */
export function isMadeAgain(path: string, base: string): boolean {
  const within = (isWithin(path, base) ? path.slice(base.length) : path).toLowerCase();
  return MADE_AGAIN_PATH.test(within) ||
    within.split("/").some((name) => MADE_AGAIN.has(name) || MADE_AGAIN_NAME.test(name));
}

/** The home folder and the project may themselves lie in a temp folder. */
export function isTemporary(path: string, { home, project }: Place): boolean {
  if ([home, project].some((folder) => isWithin(path, folder) || isWithin(folder, path))) return false;
  const named = Deno.env.get("TMPDIR");
  const folders = named?.startsWith("/") ? [...TEMP_FOLDERS, withoutLinks(named)] : TEMP_FOLDERS;
  return OF_THE_SYSTEM.test(path) || folders.some((folder) => isWithin(path, folder));
}

/** Whether that was in this conversation, or in the last hour if the agent does not say when it began. */
export function isRecent(time: Date | null, { since }: Place): boolean {
  const start = since === undefined ? Date.now() - HOUR : Math.max(since, Date.now() - LONGEST_CONVERSATION);
  return time !== null && time.getTime() >= start;
}

/** A disk that keeps no time of birth gives none, or that of 1970. */
export function isJustMade({ birthtime, mtime }: Deno.FileInfo, place: Place): boolean {
  return isRecent(mtime, place) && (!birthtime?.getTime() || isRecent(birthtime, place));
}
