// Finds `@` imports that an agent drops: of no file, in a circle, too deep, or out of the project.

import { basename, relative } from "node:path";
import { isInside } from "../../../apply.ts";
import type { Source } from "../../../lib/agents/loading/disk.ts";
import { claudeImports, withoutPunctuation } from "../../../lib/agents/loading/imports.ts";
import { type AgentName, predict } from "../../../lib/agents/loading/model.ts";
import type { Entry } from "../../../lib/agents/loading/session.ts";
import type { AgentSession, Checkup } from "../shared/checkup.ts";
import type { Fault } from "../shared/finding.ts";
import { TEXT_ENDING } from "../shared/instructions.ts";
import { uniqueBy } from "../shared/lists.ts";

/** These read the context files on the way to a file that they work on, with their imports. */
const AGENTS_WITH_NESTED_IMPORTS: AgentName[] = ["claude", "gemini", "copilot"];

type DroppedImport = {
  agent: AgentName;
  importer: Source;
  line: number;
  /** What stands after the @. */
  target: string;
  /** The absolute path that the agent takes it for. */
  path: string;
  skipped: NonNullable<Entry["skipped"]>;
};

/** Some clients also try an @ in a comment or an indented block. The author meant no import there. */
function isMeantAsImport(checkup: Checkup, dropped: DroppedImport): boolean {
  const { agent, importer, path } = dropped;
  // Qwen takes a full stop for part of the name, but an AGENTS.md is seldom written for Qwen.
  if (agent === "qwen" && withoutPunctuation(path) !== path) return false;
  const keyOf = ({ line, target }: { line: number; target: string }): string => `${line} ${withoutPunctuation(target)}`;
  const meant = checkup.disk.once(`imports ${importer.real}`, () => {
    return new Set(claudeImports(checkup.disk, importer).map(keyOf));
  });
  return meant.has(keyOf(dropped));
}

/** The imports that the agent drops from the project's own files. */
function droppedImports(checkup: Checkup, { agent, session }: AgentSession): DroppedImport[] {
  const all: DroppedImport[] = [];
  for (const { path, from, skipped } of session.entries) {
    if (!from || !skipped) continue;
    const importer = checkup.disk.read(from.path);
    if (!importer || !isInside(checkup.project.dir, importer.real)) continue;
    if (importer.text.startsWith("<!-- ai-superpower:wiring")) continue; // The set-up rules speak for it.
    all.push({ agent, importer, line: from.line, target: from.target, path, skipped });
  }
  return all.filter((dropped) => isMeantAsImport(checkup, dropped));
}

/** Each user may or may not have such a file. */
function importsPersonalFile(checkup: Checkup, { target, path }: DroppedImport): boolean {
  if (target.startsWith("~/")) return true;
  const { dir } = checkup.project;
  return isInside(dir, path) && checkup.tree.isIgnored(relative(dir, path));
}

/** Undefined where the drop is no fault, or has a finding elsewhere. */
function faultOf(checkup: Checkup, dropped: DroppedImport): Fault | undefined {
  const { agent, importer, line, target, path, skipped } = dropped;
  const file = checkup.show(importer.real);
  switch (skipped.why) {
    case "missing": {
      if (importsPersonalFile(checkup, dropped)) return undefined;
      if (checkup.tree.notCheckedOut.has(checkup.show(path))) return undefined;
      const remedy = checkup.disk.has(withoutPunctuation(path))
        ? `Put a space after the name: ${agent} takes the punctuation for part of it.`
        : "Correct the path, which counts from this file, or delete the import.";
      return { rule: "import-missing", file, line, message: `@${target} does not exist`, remedy };
    }
    case "circular": {
      const message = `@${target} leads back to this file`;
      return { rule: "import-circular", file, line, message, remedy: "Delete one import of the circle." };
    }
    case "deep": {
      const message = `${agent} drops @${target}: it is ${skipped.reason}`;
      return { rule: "import-deep", file, line, message, remedy: "Import it from a file nearer the top." };
    }
    case "refused": {
      const isPersonal = target.startsWith("~/") || basename(file).includes(".local.");
      if (isPersonal) return undefined;
      const remedy = "Move the text into the project, or tell the agent to read the file.";
      return { rule: "import-refused", file, line, message: `${agent} drops @${target}: ${skipped.reason}`, remedy };
    }
    case "unreadable": {
      if (TEXT_ENDING.test(path) || checkup.disk.stat(path)?.isFile) return undefined;
      const message = `@${target}: ${skipped.reason}`;
      return { rule: "file-unreadable", file, line, message, remedy: "Delete the import." };
    }
    default:
      return undefined;
  }
}

/** What agents load when they go on to work beside a nested context file that may have imports. */
function nestedSessions(checkup: Checkup): AgentSession[] {
  const sessions: AgentSession[] = [];
  for (const { base, text, path } of checkup.filesOfKind("context")) {
    if (base === "." || !text.includes("@")) continue;
    for (const agent of AGENTS_WITH_NESTED_IMPORTS) {
      sessions.push({ agent, session: predict(agent, { ...checkup.place, file: path }) });
    }
  }
  return sessions;
}

/** An import that several agents drop is judged once, for the first of them. */
export function checkImports(checkup: Checkup): void {
  const sessions = [...checkup.sessions, ...nestedSessions(checkup)];
  const all = sessions.flatMap((session) => droppedImports(checkup, session));
  for (const dropped of uniqueBy(all, ({ importer, line, path }) => `${importer.real} ${line} ${path}`)) {
    const fault = faultOf(checkup, dropped);
    if (fault) checkup.report(fault);
  }
}
