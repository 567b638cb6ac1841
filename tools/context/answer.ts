// What `context` has to say about one agent, in the shape that --json prints.

import { exportsLoadedIn } from "../../lib/agents/export-readers.ts";
import { type AgentName, CLIS } from "../../lib/agents/loading/model.ts";
import { announcedSkills, framesOf } from "../../lib/agents/loading/prompt.ts";
import { type Entry, estimateTokens, type Session } from "../../lib/agents/loading/session.ts";
import { withoutExportBlock } from "../../lib/formats/export-block.ts";
import { splitLines } from "../../lib/formats/markdown.ts";
import type { Instruction, Workflow } from "../../lib/library/items.ts";
import type { AddOnLists } from "./add-ons.ts";
import { layerOfSkill, type Provenance, provenanceOf } from "./provenance.ts";

export type ListedFile = { path: string; importedBy?: string };
export type SkippedFile = ListedFile & { reason: string };
export type LoadedFile = ListedFile & {
  lines: number;
  tokens: number;
  when: Entry["when"];
  note?: string;
  from?: Provenance[];
};

/** One that is the user's or the team's own has no `layer`. */
export type ListedSkill = { name: string; path: string; tokens: number; layer?: string };

export type Answer = AddOnLists & {
  agent: string;
  /** The agent's loading model is checked against the real client. */
  verified: boolean;
  /** The agent's command or folder is on this machine. */
  installed: boolean;
  /** Those of the files, the skills and the `framing` together. */
  tokens: number;
  /** The tokens of the lines by which the agent names each file. */
  framing: number;
  loaded: LoadedFile[];
  /** Those that the model is told of. */
  skills: ListedSkill[];
  skipped: SkippedFile[];
  notes: string[];
};

/** What can be known only with a library. `sources` are the files of its layers. */
type FromLibrary = { installed: boolean; sources: Instruction[]; workflows: Workflow[]; addOns: AddOnLists };

function listedFile(session: Session, { path, from }: Entry): ListedFile {
  const importedBy = from ? `${session.show(from.path)}:${from.line}` : undefined;
  return { path: session.show(path), importedBy };
}

function loadedFile(session: Session, entry: Entry, sources: Instruction[]): LoadedFile {
  return {
    ...listedFile(session, entry),
    lines: splitLines(entry.text).length,
    tokens: estimateTokens(entry.text),
    when: entry.when,
    note: entry.note,
    from: provenanceOf(entry, sources),
  };
}

/** Not every agent has a way to leave out its user-level files in one project. */
function exportNotes(session: Session): string[] {
  const [exported, ...more] = exportsLoadedIn(session);
  if (!exported) return [];
  if (more.length > 0) return ["it gets the exported rules twice, from two of the project's files"];
  const heading = exported.match(/^#.*\n/m)?.[0];
  const others = session.entries.filter(({ text }) => heading && withoutExportBlock(text).includes(heading));
  if (others.length === 0) return [];
  return [`it gets the library's rules twice: from the project's export, and from ${session.show(others[0].path)}`];
}

export function answerFor(agent: AgentName, session: Session, fromLibrary: FromLibrary): Answer {
  const { installed, sources, workflows, addOns } = fromLibrary;
  const loaded: LoadedFile[] = [];
  const skipped: SkippedFile[] = [];
  for (const entry of session.entries) {
    if (entry.skipped) skipped.push({ ...listedFile(session, entry), reason: entry.skipped.reason });
    else loaded.push(loadedFile(session, entry, sources));
  }
  const skills = announcedSkills(session).map(({ name, path, text }) => {
    const layer = layerOfSkill(path, workflows, sources);
    return { name, path: session.show(path), tokens: estimateTokens(text), layer };
  });
  const framing = estimateTokens(framesOf(session));
  const tokens = [...loaded, ...skills].reduce((sum, part) => sum + part.tokens, framing);
  const notes = [...session.notes, ...exportNotes(session)];
  return { agent, verified: agent in CLIS, installed, tokens, framing, loaded, skills, skipped, ...addOns, notes };
}
