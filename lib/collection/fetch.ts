// Fetches one commit of a git repo into a temporary folder, within a size limit and running nothing of it.

import { basename, join, relative, resolve } from "node:path";
import {
  askGit,
  Failure,
  git,
  GitFailure,
  homeFolder,
  ifAllowed,
  isInside,
  kindAt,
  list,
  usageError,
  userFolder,
  withoutCredentials,
} from "../../apply.ts";
import { Disk } from "../agents/loading/disk.ts";
import { isBareRepo, nulSeparated } from "../git/checkout.ts";
import { statIfAllowed } from "../system/files.ts";
import { portable } from "../system/paths.ts";
import { type Skipped, slugFor, type Upstream } from "./offer.ts";

const MAX_MIB = 100;
const MAX_BYTES = MAX_MIB * 2 ** 20;
const MAX_FILES = 20_000;
const WATCH_MS = 50;
/**
 * An alias for git under which no file grows much past the limit, in blocks of 512 bytes. The helpers that git starts
 * outlive it when it is killed, and would go on downloading.
 */
const LIMITED_GIT = `alias.limited=!ulimit -c 0; ulimit -f ${MAX_BYTES / 512 + 1}; exec git`;
/** With these, a fetch runs nothing, writes one pack, and leaves nothing going on in the background. */
const FETCH_SETTINGS = [
  "core.hooksPath=/dev/null",
  "protocol.ext.allow=never",
  "fetch.unpackLimit=1",
  "gc.auto=0",
  "maintenance.auto=false",
];
const FETCHED = "refs/fetched";

const HAS_SCHEME = /^[a-z][a-z0-9+.-]*:\/\//i;
/** As in git@example.com:team/skills. */
const SCP_FORM = /^([^/@:\s]+@[^/:\s]+|[\w-]+(\.[\w-]+)+):/;
/** A branch, a tag or a commit, and nothing that git would take for an option or a refspec. */
const REF = /^(?![-+])[^\s:*?~^]+$/;
const COMMIT = /^[0-9a-f]{4,64}$/i;
/** With these, no filter of the user's is started for the repo's files, and they come out as they were committed. */
const PLAIN_FILES = "* -filter -text -ident -working-tree-encoding\n";
/** What `git ls-tree --long` says of one entry. */
const TREE_ENTRY = /^(?<mode>\d+) \w+ \w+ +(?<size>\S+)\t(?<path>.*)$/s;

/** `url` is for git alone, and may hold credentials. `source` is what is shown and stored. */
export type Address = { url: string; source: string; ref?: string };
/** `leftOut` are the links and submodules that are not in `folder`, by their paths in the repo. */
export type Fetched = { folder: string; upstream: Upstream; paths: string[]; leftOut: Skipped[] };

/** The query goes too, since it may hold a token. Over ssh, the user name is no secret and is needed. */
function urlWithoutLogin(url: string): string {
  if (!HAS_SCHEME.test(url)) return url;
  if (!URL.canParse(url)) throw usageError("that URL is malformed. Percent-encode any special character in it");
  const parsed = new URL(url);
  parsed.password = "";
  parsed.search = "";
  if (!parsed.protocol.includes("ssh")) parsed.username = "";
  return parsed.href.replace(/\/$/, "");
}

function checkedAddress(url: string, source: string, ref: string | undefined): Address {
  if (ref !== undefined && !REF.test(ref)) {
    throw usageError(`what follows # after ${source} is no branch, tag or commit`);
  }
  return { url, source, ref };
}

/** Undefined if the word names a file or folder. A repo on this disk counts with file://, with #REF, or if it is bare. */
export function readAddress(word: string): Address | undefined {
  const [place, ref] = word.split(/#(.*)/s);
  const path = resolve(userFolder(), place);
  const isBare = isBareRepo(path);
  if (!isBare && kindAt(resolve(userFolder(), word)) !== "absent") return undefined;
  if (place.startsWith("file:///")) {
    const folder = resolve(ifDecodable(place.slice("file://".length)));
    return checkedAddress(folder, portable(folder), ref || undefined);
  }
  if (HAS_SCHEME.test(place) || SCP_FORM.test(place)) {
    return checkedAddress(place, urlWithoutLogin(place), ref || undefined);
  }
  const isRepo = isBare || kindAt(join(path, ".git")) !== "absent";
  return isRepo ? checkedAddress(path, portable(path), ref || undefined) : undefined;
}

function ifDecodable(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch (error) {
    if (error instanceof URIError) return path;
    throw error;
  }
}

/** The address of a source that the record names. */
export function recordedAddress(source: string, ref: string | undefined): Address {
  const url = source.replace(/^~(?=\/|$)/, () => homeFolder() ?? "~");
  return checkedAddress(url, withoutCredentials(source) === source ? source : urlWithoutLogin(source), ref);
}

function tooBig({ source }: Address, limit: string): Failure {
  return new Failure(`${source} is over the limit of ${limit}. Clone it yourself, and name the folders that you want.`);
}

function bytesIn(folder: string): number {
  let bytes = 0;
  for (const [name, kind] of ifAllowed(() => list(folder)) ?? []) {
    const path = join(folder, name);
    bytes += kind === "folder" ? bytesIn(path) : ifAllowed(() => Deno.lstatSync(path))?.size ?? 0;
  }
  return bytes;
}

/**
 * Inside a git hook, these name another repo. A binary that may only run git may pass no LD_*.
 *
 * Keep this the same as in apply.ts. It is repeated because `git` there blocks until git ends, so it could not stop a
 * download that grows too big, and because apply.ts can import nothing and must keep each export for good.
 */
const KEPT_FROM_GIT = /^(GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|PREFIX)$|LD_|DYLD_)/;

function environment(): Record<string, string> {
  return Object.fromEntries(Object.entries(Deno.env.toObject()).filter(([name]) => !KEPT_FROM_GIT.test(name)));
}

/** Git has no limit for what it fetches, so the folder is watched as it grows. Returns git's complaint, if it fails. */
async function fetchWithinLimit(
  gitDir: string,
  address: Address,
  options: string[],
  refspecs: string[],
): Promise<string | undefined> {
  // Git would hand a password in the URL to the user's credential helper, to be stored.
  const hasPassword = Boolean(URL.parse(address.url)?.password);
  const settings = hasPassword ? [...FETCH_SETTINGS, "credential.helper="] : FETCH_SETTINGS;
  const args = [
    ...settings.flatMap((setting) => ["-c", setting]),
    ...[
      "-c",
      LIMITED_GIT,
      "limited",
      "--git-dir",
      gitDir,
      "fetch",
      "--quiet",
      "--no-tags",
      "--no-recurse-submodules",
      ...options,
    ],
    ...["--", address.url, ...refspecs],
  ];
  const child = new Deno.Command("git", {
    args,
    cwd: gitDir,
    clearEnv: true,
    env: environment(),
    stdout: "null",
    stderr: "piped",
  }).spawn();
  const overflow = Promise.withResolvers<undefined>();
  const watch = setInterval(() => {
    if (bytesIn(gitDir) > MAX_BYTES) overflow.resolve(undefined);
  }, WATCH_MS);
  const output = await Promise.race([child.output(), overflow.promise]);
  clearInterval(watch);
  if (!output) {
    ifStillRunning(() => child.kill());
    await child.status;
  }
  if (!output || bytesIn(gitDir) > MAX_BYTES) throw tooBig(address, `${MAX_MIB} MiB`);
  return output.success ? undefined : new TextDecoder().decode(output.stderr).trim();
}

function ifStillRunning(signal: () => void): void {
  try {
    signal();
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
  }
}

function fetchFailure({ url, source, ref }: Address, complaint: string): GitFailure {
  const query = url.match(/\?.*/s)?.[0];
  const safe = withoutCredentials(query ? complaint.replaceAll(query.replace(/\/$/, ""), "") : complaint);
  const reason = safe.split(/\r?\n/).map((line) => `  ${line}`);
  const remedy = "Check the address and your access to it, then run again.";
  return new GitFailure([`could not fetch ${source}${ref ? `#${ref}` : ""}:`, ...reason, remedy].join("\n"));
}

/** A server gives no commit by a short name, some give none by any name, and a plain web server gives no shallow history. */
async function fetchCommit(gitDir: string, address: Address): Promise<string> {
  const { ref = "HEAD" } = address;
  const refspec = `${ref}:${FETCHED}`;
  let wanted = FETCHED;
  let complaint = await fetchWithinLimit(gitDir, address, ["--depth=1"], [refspec]);
  if (complaint?.includes("dumb http")) complaint = await fetchWithinLimit(gitDir, address, [], [refspec]);
  if (complaint !== undefined && COMMIT.test(ref)) {
    wanted = ref;
    complaint = await fetchWithinLimit(gitDir, address, [], ["refs/heads/*:refs/all/*", "refs/tags/*:refs/tags/*"]);
  }
  if (complaint !== undefined) throw fetchFailure(address, complaint);
  const commit = askGit(gitDir, ["--git-dir", gitDir, "rev-parse", "--verify", "--quiet", `${wanted}^{commit}`]);
  if (!commit) throw fetchFailure(address, `it has no commit ${ref}.`);
  return commit;
}

/** Removes each link that leads out of the repo or nowhere, so that no reader can follow it. */
function removeStrayLinks(folder: string, links: string[]): Skipped[] {
  const stray = links.filter((link) => {
    const real = ifAllowed(() => Deno.realPathSync(join(folder, link)));
    return real === undefined || !isInside(folder, real) || real === join(folder, ".git");
  });
  for (const link of stray) ifAllowed(() => Deno.removeSync(join(folder, link)));
  return stray.map((origin) => ({ origin, reason: "a link that leads out of the repo, or nowhere" }));
}

/** `temp` is an empty folder. The files land in a folder there that is named after the repo. */
export async function fetchRepo(address: Address, temp: string): Promise<Fetched> {
  const { source, ref } = address;
  const gitDir = join(Deno.realPathSync(temp), ".store");
  const name = slugFor(basename(source.replace(/\/?\.git$/, "").replaceAll(":", "/")));
  const folder = join(Deno.realPathSync(temp), name);
  git(temp, ["init", "--quiet", "--template=", "--separate-git-dir", gitDir, folder]);
  const commit = await fetchCommit(gitDir, address);

  const listing = git(folder, ["ls-tree", "-r", "--long", "-z", commit]).split("\0").filter(Boolean);
  if (listing.length > MAX_FILES) throw tooBig(address, `${MAX_FILES} files`);
  const entries = listing.map((line) => line.match(TREE_ENTRY)!.groups!);
  const bytes = entries.reduce((sum, { size }) => sum + (Number(size) || 0), 0);
  if (bytes > MAX_BYTES) throw tooBig(address, `${MAX_MIB} MiB`);

  Deno.mkdirSync(join(gitDir, "info"), { recursive: true });
  Deno.writeTextFileSync(join(gitDir, "info/attributes"), PLAIN_FILES);
  git(folder, ["read-tree", "--reset", "-u", "--no-recurse-submodules", commit]);
  const pathsWith = (wanted: string): string[] => entries.filter(({ mode }) => mode === wanted).map(({ path }) => path);
  const submodules = pathsWith("160000").map((origin) => ({ origin, reason: "a submodule, which is not fetched" }));
  const leftOut = [...removeStrayLinks(folder, pathsWith("120000")), ...submodules];
  const gone = new Set(leftOut.map(({ origin }) => origin));
  const paths = entries.map(({ path }) => path).filter((path) => !gone.has(path));
  return { folder, upstream: { source, ref, commit }, paths, leftOut };
}

/** A folder on this disk, as a fetch would give it. What git ignores there is left out. */
export function asFetched(folder: string): Fetched {
  const listed = askGit(folder, ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  const all = listed === undefined
    ? new Disk().filesUnder(folder, /^/).map((path) => relative(folder, path))
    : nulSeparated(listed);
  const paths = all.filter((path) => statIfAllowed(join(folder, path))?.isFile);
  return { folder, upstream: { source: folder, commit: "HEAD" }, paths, leftOut: [] };
}
