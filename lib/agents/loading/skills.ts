// Predicts which skills and slash commands an agent lists.

import { basename, dirname, join, relative } from "node:path";
import type { Source } from "./disk.ts";
import { listingOf } from "./listings.ts";
import type { Session } from "./session.ts";

/** `path` is a skill's folder or a command's file, and `source` the file that has its text. */
export type Listed = { kind: "skill" | "command"; name: string; path: string; source: Source };

const COMMAND_FILE = /(\.prompt)?\.(md|toml)$/;

function foldersOf(session: Session, kind: "skills" | "commands"): string[] {
  const isRefused = listingOf(session).trustsProject?.(session) === false;
  const inProject = isRefused ? [] : session.description.project[kind].map((name) => join(session.place.root, name));
  return [...inProject, ...session.userPaths(kind)];
}

function skillsOf(session: Session, moreFolders: string[]): Listed[] {
  const { disk } = session.place;
  const files = [...foldersOf(session, "skills"), ...moreFolders].flatMap((folder) => {
    return session.existing(disk.names(folder).map((name) => join(folder, name, "SKILL.md")));
  });
  return files.map((file) => {
    const source = disk.read(file)!;
    const { name } = disk.frontMatter(source).fields;
    const path = dirname(file);
    return { kind: "skill", name: typeof name === "string" ? name : basename(path), path, source };
  });
}

/** A command in a subfolder is named as `import` names its workflow: git-fix, for git/fix.md. */
function commandsOf(session: Session): Listed[] {
  const { disk } = session.place;
  return foldersOf(session, "commands").flatMap((folder) =>
    session.existing(disk.filesUnder(folder, COMMAND_FILE)).map((path): Listed => {
      const name = relative(folder, path).replace(COMMAND_FILE, "").replace(/[/_ ]/g, "-").toLowerCase();
      return { kind: "command", name, path, source: disk.read(path)! };
    })
  );
}

/** Each once, however many links lead to it. */
export function listedBy(session: Session, moreFolders: string[] = []): Listed[] {
  const { listsNamesakes, hidesCommands } = listingOf(session);
  function identityOf({ kind, name, path, source }: Listed): string {
    if (kind === "skill") return listsNamesakes ? source.real : name;
    const isHidden = hidesCommands && basename(path, ".md") === name;
    return isHidden ? name : `/${name}`;
  }
  const byIdentity = Map.groupBy([...skillsOf(session, moreFolders), ...commandsOf(session)], identityOf);
  return [...byIdentity.values()].map(([first]) => first);
}
