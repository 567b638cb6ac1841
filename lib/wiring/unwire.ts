// Recognises our wiring by sight, and takes it out.

import { dirname, isAbsolute, resolve } from "node:path";
import {
  ABSENT,
  excludePath,
  Obstacle,
  type Plan,
  type State,
  type TextFile,
  type Undoer,
  UNWIRED,
  withLf,
  worktreeName,
} from "../../apply.ts";
import { readDoc } from "../formats/doc-marker.ts";
import { isUnedited, WIRING_MARKER } from "../formats/fingerprinted-text.ts";
import { bodyOf } from "../formats/front-matter.ts";
import { hasBlock, isBlockEdited, mentionsBlock, withoutBlock } from "../formats/marked-block.ts";
import { seenFromHome, withBlocks } from "../git/exclude-blocks.ts";
import { ancestors } from "../system/paths.ts";
import { type Added, type Manifest, readManifest, valuesIn } from "./manifest.ts";
import { scopeOf } from "./scope.ts";
import { mergeSettings } from "./settings.ts";
import { isTextLink } from "./text-links.ts";

/** Where our links lead, after the climb to the project's root. */
const LINK_TARGETS = [
  /^\.ai(-workflows)?\//i,
  /^\.(agents\.local|ai-rules|ai-profile|ai-extra)\.md$/i,
  // The doc, in any folder of the project.
  /^(?!\/|.*(^|\/)\.\.?\/)(.*\/)?ai-context\.md$/i,
];

/** Whether a file or link is ours as a whole. `targets` are those of a manifest. */
export function isWiring(state: State, targets: string[] = []): boolean {
  if (state.kind === "file") return state.text.includes(WIRING_MARKER) && isUnedited(state.text);
  if (state.kind !== "link") return false;
  if (targets.includes(state.target) || isTextLink(state.target)) return true;
  const fromRoot = state.target.replace(/^(\.\.\/)+/, "");
  return LINK_TARGETS.some((target) => target.test(fromRoot));
}

/** When Stow unfolds a folder in the home folder, it links to each entry that it finds in there, ours included. */
export function isLinkToWiring(path: string, state: State, manifest: Manifest): boolean {
  return state.kind === "link" && isAbsolute(path) && manifest.paths.includes(resolve(dirname(path), state.target));
}

/** A block that was edited stays. A file with nothing but front matter left goes. */
function withoutOurBlock(file: TextFile): State {
  if (isBlockEdited(file.text)) return file;
  const text = withoutBlock(file.text);
  return bodyOf(withLf(text)) === "" ? ABSENT : { ...file, text };
}

/** What is left of a wired file once our part, such as the given values, is taken out. */
export function unwire(path: string, now: State, values: Added[], targets?: string[]): State {
  const isAllOurs = isWiring(now, targets);
  if (values.length > 0 && !isAllOurs) return mergeSettings(path, now, values, []).to;
  if (now.kind === "file" && hasBlock(now.text)) return withoutOurBlock(now);
  return isAllOurs ? ABSENT : now;
}

export const UNDOER: Undoer = {
  wiredPaths: (plan) => readManifest(plan).paths,
  usersPart(plan, path, file, before) {
    if (readDoc(file.text).status === "unfilled") return before; // Reformatting is no edit.
    const { project } = plan;
    const repo = project.isHome ? seenFromHome(path) : project;
    if (path !== excludePath(repo)) return unwire(path, file, valuesIn(readManifest(plan), path));
    return withBlocks(file, repo, (blocks) => blocks.filter(({ owner }) => owner !== worktreeName(repo)));
  },
};

function removeEmptiedFolders(plan: Plan, path: string): void {
  for (const folder of ancestors(dirname(path))) {
    if (!scopeOf(plan).isOurFolder(plan, folder)) return;
    if (!plan.leavesEmpty(folder)) return;
    plan.put(folder, ABSENT);
  }
}

function planRemoval(plan: Plan, path: string, manifest: Manifest, brief?: string): void {
  const now = plan.look(path);
  const withoutOurs = (state: State): State => unwire(path, state, valuesIn(manifest, path), manifest.targets);
  const to = withoutOurs(now);
  const holdsOurText = mentionsBlock(to) || (to.kind === "file" && to.text.includes(WIRING_MARKER));
  if (holdsOurText) plan.warn(path, `kept your edits in ${path}`);
  if (to === now) return;

  const objection = scopeOf(plan).objection(plan, path);
  // A read-only file is tried again on the next run. What a team has committed is theirs now.
  if (objection && plan.project.isHome) throw new Obstacle(objection);
  if (objection) return;
  plan.put(path, to, brief ? { message: "disconnected", wiring: "removed", brief } : UNWIRED, withoutOurs);
  removeEmptiedFolders(plan, path);
}

/** Takes our part out of a listed file. False if that can't be done now. */
export function removeWiring(plan: Plan, listed: string, manifest: Manifest, brief?: string): boolean {
  const isRemoved = plan.attempt(listed, "our part of it was not removed", () => {
    planRemoval(plan, plan.project.isHome ? listed : plan.locate(listed), manifest, brief);
    return true;
  });
  return isRemoved ?? false;
}
