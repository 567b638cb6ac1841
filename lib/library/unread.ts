// Finds what people put into the personal folder where nothing reads it.

import { join } from "node:path";
import { kindAt } from "../../apply.ts";
import { didYouMean } from "../formats/nearest.ts";
import { statIfAllowed, textIfReadable } from "../system/files.ts";
import type { Content } from "./content.ts";
import { HOOK_FILE } from "./hook-file.ts";
import { ROOT_FILE } from "./items.ts";
import { namesIn, personalFolder } from "./layers.ts";
import { SERVER_FILE } from "./server-file.ts";

/** `import` keeps the licences of what it takes, and the scripts of hooks. */
const FOLDERS = ["rules", "skills", "agents", "profiles", "instructions", "workflows", "licenses", "hooks"];
const IN_INSTRUCTIONS = ["behavior", "skills", "constraints"];
const PLACES = "A rule goes in rules/NAME.md, a skill in skills/NAME/SKILL.md, and a subagent in agents/NAME.md";

const isFolder = (path: string): boolean => statIfAllowed(path)?.isDirectory ?? false;
const isText = (name: string): boolean => /\.md$/i.test(name) && !/^readme\.md$/i.test(name) && name !== ROOT_FILE;

/** A folder that a rule, a hook or a server names may hold what that one needs. */
export function unreadWarnings({ alwaysOn, guides }: Content): string[] {
  const top = personalFolder();
  if (!top || kindAt(top) !== "folder") return [];
  const settings = [HOOK_FILE, SERVER_FILE].map((name) => textIfReadable(join(top, name)) ?? "");
  const texts = [
    ...settings,
    ...[...alwaysOn, ...guides].filter(({ layer }) => !layer.isShared).map(({ text }) => text),
  ];
  const warnings: string[] = [];

  function check(folder: string, isRead: (name: string, path: string) => boolean, known: string[] = []): void {
    for (const name of namesIn(join(top!, folder))) {
      const path = join(top!, folder, name);
      const counts = isFolder(path) ? !texts.some((text) => text.includes(`${name}/`)) : isText(name);
      if (counts && !isRead(name, path)) warnings.push(`${path} is not read${didYouMean(name, known)}. ${PLACES}`);
    }
  }
  check(".", (name) => FOLDERS.includes(name), FOLDERS);
  check("instructions", (name) => IN_INSTRUCTIONS.includes(name), IN_INSTRUCTIONS);
  check("profiles", (_name, path) => isFolder(path));
  check("rules", (_name, path) => !isFolder(path));
  check("skills", (_name, path) => kindAt(join(path, "SKILL.md")) !== "absent");
  for (const name of namesIn(top)) {
    if (/^config\.yml$/i.test(name)) warnings.push(`${join(top, name)} is not read. Rename it to config.yaml`);
  }
  return warnings;
}
