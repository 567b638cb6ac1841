// Reads what the steps need from the library.

import { join } from "node:path";
import { type Config, DOCS, type Library, withLf } from "../apply.ts";
import { readAgentTable } from "./agent-table.ts";
import type { AgentSetup } from "./agents.ts";
import { newMemo } from "./conditions.ts";
import { renderDoc } from "./doc-marker.ts";
import { libraryFile } from "./library-files.ts";
import { librarySlots } from "./slots.ts";

function readTemplate(library: Library, name: string): (description?: string) => string {
  const template = withLf(libraryFile(join(library.source, "templates", name)).text);
  const plain = renderDoc(template);
  return (description) => description ? renderDoc(template, description) : plain;
}

/** It wires no agent until its `agentsFor` is set. */
export function readSetup(library: Library, config: Config): AgentSetup {
  return {
    ai: join(library.path, ".ai"),
    config,
    table: readAgentTable(library.source),
    templates: new Map(DOCS.map((name) => [name, readTemplate(library, name)])),
    slots: librarySlots(library, config),
    agentsFor: () => [],
    memo: newMemo(),
  };
}
