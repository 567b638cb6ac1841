// What agents are granted to read outside a project: the guides and workflows. They judge a file by its real path.

import { join } from "node:path";
import { isInside, realPath, resolveLinks } from "../../apply.ts";
import { asGlob } from "../formats/glob.ts";
import type { Instruction, Workflow } from "../library/items.ts";
import { type Layer, namesIn } from "../library/layers.ts";
import { statIfAllowed } from "../system/files.ts";
import type { Placeholders, PlaceholderValue } from "./placeholders.ts";

const GRANTED_FOLDERS = ["instructions", "workflows"];
/** Deep enough for a workflow's side files, and an end to any circle of links. */
const MAX_DEPTH = 4;

function filesUnder(folder: string, depth: number): string[] {
  const files: string[] = [];
  for (const name of namesIn(folder)) {
    const path = join(folder, name);
    const info = statIfAllowed(path);
    if (info?.isFile) files.push(path);
    else if (info?.isDirectory && depth < MAX_DEPTH) files.push(...filesUnder(path, depth + 1));
  }
  return files;
}

function valueOf(path: string): PlaceholderValue {
  return { path, glob: asGlob(path), tail: path.split("/").slice(-3).join("/") };
}

/** The values of {readable} and {readable_file}. */
export function readablePlaceholders(layers: Layer[]): Placeholders {
  const folders = new Set<string>();
  const files = new Set<string>();
  for (const layer of layers) {
    for (const name of GRANTED_FOLDERS) {
      if (!realPath(join(layer.source, name))) continue;
      if (layer.isBehindLink) {
        folders.add(join(layer.path, name));
        continue;
      }
      const folder = resolveLinks(join(layer.path, name));
      folders.add(folder);
      for (const path of filesUnder(folder, 1)) {
        const real = resolveLinks(path);
        if (isInside(folder, real)) continue;
        // A dotfile manager that links each file keeps the same layout in its repo.
        const inFolder = path.slice(folder.length);
        if (real.endsWith(`/${name}${inFolder}`)) folders.add(real.slice(0, -inFolder.length));
        else files.add(real);
      }
    }
  }
  return { readable: [...folders].map(valueOf), readable_file: [...files].map(valueOf) };
}

/** What the grants for the skills and guides of profiles name. The rest of a profile's folder stays closed. */
export function profileReadablePlaceholders(guides: Instruction[], workflows: Workflow[]): Placeholders {
  const folders = new Set(workflows.flatMap(({ path }) => [path, resolveLinks(path)]));
  const sideFiles = workflows.flatMap(({ path }) => filesUnder(path, 1).map(resolveLinks));
  const linkedOut = sideFiles.filter((file) => ![...folders].some((folder) => isInside(folder, file)));
  const files = new Set([...guides.flatMap(({ path }) => [path, resolveLinks(path)]), ...linkedOut]);
  return {
    profile_readable: [...folders].map(valueOf),
    profile_readable_file: [...files].map(valueOf),
    profile_workflow: workflows.map(({ name }) => ({ name, glob: asGlob(name) })),
  };
}
