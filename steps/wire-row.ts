// Works out what one row of the agent table makes of its place in a project.

import { type Manifest, Obstacle, type Plan, type State, textFile } from "../apply.ts";
import type { Row } from "./agent-table.ts";
import { isTracked } from "./git-index.ts";
import { type Merged, mergeSettings } from "./settings.ts";
import { isWiring, valuesIn } from "./unwire.ts";

export type Wire = Merged & { path: string };

const trackedObstacle = (path: string): Obstacle =>
  new Obstacle(`${path} is tracked by git, and tracked files stay as they are`);

/** The state for a link or text row. A file of the user's stays, and will do if it has the lines that matter. */
function wiredState(plan: Plan, path: string, { link, text }: Row): State {
  const now = plan.look(path);
  const target = "../".repeat(path.split("/").length - 1) + link;
  if (now.kind === "link" ? now.target === target : now.kind === "file" && now.text === text) return now;
  if (now.kind === "absent" || isWiring(now)) return text ? textFile(text) : { kind: "link", target };
  const imports = text?.match(/^@.*/gm);
  const essentials = imports ?? text?.split("\n").filter((line) => !line.includes("fingerprint:"));
  const missing = essentials?.filter((line) => now.kind !== "file" || !now.text.includes(line));
  if (missing?.length === 0) return now;
  if (isTracked(plan, path)) throw trackedObstacle(path);
  const advice = imports ? `Add these lines to it: ${missing!.join("  ")}` : "Rename it to let ours in";
  throw new Obstacle(`${path} is your own. ${advice}`);
}

function wireAt(plan: Plan, row: Row, wanted: string, before: Manifest): Wire {
  const path = plan.locate(wanted);
  const differsInCase = path !== wanted && path.toLowerCase() === wanted.toLowerCase();
  if (differsInCase || /\p{Cc}/u.test(path)) throw new Obstacle(`${path} is in the way of ${wanted}`);
  const now = plan.look(path);
  const wire = row.json
    ? mergeSettings(path, now, valuesIn(before, path), row.json, row.accepts ?? [])
    : { to: wiredState(plan, path, row), values: [] };
  if (wire.to !== now && isTracked(plan, path)) throw trackedObstacle(path);
  return { ...wire, path };
}

/** Wires a row at the first of its paths that is free. */
export function wireRow(plan: Plan, row: Row, before: Manifest): Wire {
  const [first, ...others] = typeof row.path === "string" ? [row.path] : row.path;
  try {
    return wireAt(plan, row, first, before);
  } catch (error) {
    if (!(error instanceof Obstacle) || others.length === 0) throw error;
    return wireRow(plan, { ...row, path: others }, before);
  }
}
