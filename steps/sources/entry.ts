// Writes a source's entry into the personal config, or takes it out. All else in that file stays as it is.

import { ABSENT, Failure, type Plan, resolveLinks, type TextFile, textFile } from "../../apply.ts";
import { withListItems, withoutListItem } from "../../lib/formats/yaml-lists.ts";
import { ownConfig } from "../../lib/library/config.ts";
import type { Source, SourceEntry } from "../../lib/library/sources.ts";

function configAt(plan: Plan, path: string): TextFile {
  const file = plan.look(path);
  return file.kind === "file" ? file : textFile("");
}

/** `file` is the config. */
export function planEntry(plan: Plan, file: string, entry: SourceEntry): void {
  const path = resolveLinks(file);
  const config = configAt(plan, path);
  const text = withListItems(config.text, ["sources"], [entry]);
  if (text === undefined) {
    throw new Failure(
      `${file} can't be edited safely. Add this under sources yourself, and run \`update\`:\n  - ${
        JSON.stringify(entry)
      }`,
    );
  }
  plan.put(path, { ...config, text });
}

/** A config that held nothing else goes, unless a dotfile manager has linked it. */
export function planEntryRemoval(plan: Plan, { name, file }: Source): void {
  const path = resolveLinks(file);
  const config = configAt(plan, path);
  const inFile = ownConfig(undefined, []).sources;
  const text = withoutListItem(config.text, "sources", inFile.findIndex((source) => source.name === name));
  if (text === undefined) throw new Failure(`${file} can't be edited safely. Take ${name} out of sources yourself.`);
  plan.put(path, text === "" && path === file ? ABSENT : { ...config, text });
}
