// Keeps our real files out of an npm package. npm packs no links, but it does not read info/exclude either.

import { parseJson, type Plan, textAt } from "../../apply.ts";
import { WIRING_MARKER, withFingerprint } from "../../lib/formats/fingerprinted-text.ts";
import { ruleFor } from "../../lib/git/exclude.ts";
import type { Manifest } from "../../lib/wiring/manifest.ts";
import type { AgentWire } from "../../lib/wiring/rewire.ts";
import { type Wire, wireAt } from "../../lib/wiring/wire-row.ts";

const IF_BLOCKED = "npm may pack some of our files";

/** `entry` is one of `files` in package.json. */
function mayReachDotFolders(entry: unknown): boolean {
  const glob = String(entry).replace(/^\.?\//, "");
  return glob === "" || /^[.*]/.test(glob);
}

/** Whether `npm pack` takes whatever no ignore file names. */
export function npmPacksAll(plan: Plan): boolean {
  if (!plan.has("package.json")) return false;
  const manifest = parseJson(textAt(plan.absolute("package.json")) ?? "");
  if (!manifest) return false;
  return !Array.isArray(manifest.files) || manifest.files.some(mayReachDotFolders);
}

function isOurFileInFolder({ path, to, values }: Wire): boolean {
  const wasUsersFile = Boolean(values[0]?.had);
  return to.kind === "file" && path.includes("/") && !wasUsersFile;
}

/** An .npmignore switches off a .gitignore beside it, and so repeats that. */
function npmIgnoreText(plan: Plan, folder: string, wires: Wire[]): string {
  const gitignore = textAt(plan.absolute(`${folder}/.gitignore`)) ?? "";
  const rules = wires.map(({ path }) => `${ruleFor(path.slice(folder.length + 1))}\n`).join("");
  return withFingerprint(`# ${WIRING_MARKER} fingerprint:\n${rules}${gitignore}`);
}

/** An .npmignore in each top folder where we have made a real file. */
export function npmIgnoreWires(plan: Plan, wires: AgentWire[], before: Manifest): AgentWire[] {
  const ourFiles = wires.filter(isOurFileInFolder);
  if (ourFiles.length === 0) return [];
  const isNeeded = plan.attempt("package.json", IF_BLOCKED, () => npmPacksAll(plan));
  if (!isNeeded) return [];

  const ignoreFiles: AgentWire[] = [];
  for (const [folder, inside] of Map.groupBy(ourFiles, ({ path }) => path.split("/")[0])) {
    const path = `${folder}/.npmignore`;
    const isUsersOwn = plan.has(path) && !before.paths.includes(path);
    if (isUsersOwn) continue;
    const text = npmIgnoreText(plan, folder, inside);
    const wire = plan.attempt(path, IF_BLOCKED, () => wireAt(plan, { path, text }, before));
    if (wire) ignoreFiles.push({ ...wire, agent: inside[0].agent });
  }
  return ignoreFiles;
}
