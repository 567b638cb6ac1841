// `doctor --source`: what those who subscribe to this repo would lack, or be refused.

import { join, relative } from "node:path";
import { causeOf, isExpected, tempFolder } from "../../apply.ts";
import { readForms } from "../../lib/agents/add-ons/add-ons.ts";
import { asFetched } from "../../lib/collection/fetch.ts";
import { type Mirror, mirrorOf } from "../../lib/collection/mirror.ts";
import { readFrontMatter } from "../../lib/formats/front-matter.ts";
import { BadFile } from "../../lib/library/bad-file.ts";
import { PROOF_LINE } from "../../lib/library/content.ts";
import { inventoryOf } from "../../lib/library/inventory.ts";
import { isNameOf } from "../../lib/library/items.ts";
import { libraryLayer, namesIn, WHOLE_LIBRARY, withProfiles } from "../../lib/library/layers.ts";
import { sourceOf } from "../../lib/library/sources.ts";
import { thingsIn, tryMirror } from "../../steps/sources/fetch.ts";
import { asLibrary } from "../shared/workspace.ts";
import { RULES } from "./rules.ts";
import { type Fault, type Finding, findingOf } from "./shared/finding.ts";

/** An agent lists a skill by its description. */
function skillFaults({ files }: Mirror): Fault[] {
  return [...files].filter(([path]) => /(^|\/)(skills|workflows)\/[^/]+\/SKILL\.md$/.test(path)).flatMap(
    ([file, { text }]) => {
      const { fields, fault } = readFrontMatter(text);
      if (!fault && fields.description) return [];
      const message = fault
        ? `its front matter is broken: ${fault.reason}`
        : "the skill has no description in its front matter";
      return [{
        rule: "source-left-out",
        file,
        line: fault?.line,
        message,
        remedy: "Most agents list no such skill. Correct it.",
      }];
    },
  );
}

function faultsIn(mirror: Mirror, folder: string, library: string, temp: string): Fault[] {
  const inLibrary = [
    WHOLE_LIBRARY,
    PROOF_LINE,
    ...withProfiles([libraryLayer(asLibrary(library), [])]).flatMap(inventoryOf).map(({ name }) => name),
  ];
  const source = tryMirror(sourceOf({ name: "source", url: folder }, folder), mirror, temp);
  const profiles = namesIn(join(temp, "profiles")).map((name) => name.toLowerCase());
  const assigned = source.tightening.projects.flatMap((rule) => rule.profiles);
  const unknown = source.tightening.disable.filter((entry) =>
    !inLibrary.some((name) => entry === name || isNameOf(entry, name))
  );
  const inConfig = [
    ...unknown.map((name) => `disable names "${name}", which is no part of the library`),
    ...source.tightening.ignored.map((warning) => warning.replace(`${temp}/`, "")),
    ...assigned.filter((name) => !profiles.includes(name.toLowerCase())).map((name) => `there is no profile "${name}"`),
  ];
  const isEmpty = thingsIn(source).length === 0 && mirror.files.size === 0;
  return [
    ...skillFaults(mirror),
    ...mirror.leftOut.map(({ origin, reason, isFault }): Fault => ({
      rule: "source-left-out",
      severity: isFault ? "error" : "warning",
      file: origin,
      message: `subscribers do not get this: ${reason}`,
      remedy: RULES["source-left-out"].remedy,
    })),
    ...inConfig.map((message): Fault => ({
      rule: "source-left-out",
      severity: "warning",
      file: "config.yaml",
      message,
      remedy: "Take that out, or correct it.",
    })),
    ...isEmpty
      ? [
        {
          rule: "source-left-out",
          file: ".",
          message: "the repo has no rule, skill, subagent, server or hook",
          remedy: "Put rules into rules/, and skills into skills/NAME/SKILL.md.",
        } as const,
      ]
      : [],
  ];
}

/** `files` counts those that subscribers get. */
export function checkSource(folder: string, library: string): { findings: Finding[]; files: number } {
  using temp = tempFolder();
  const layer = join(Deno.realPathSync(temp.path), "layer");
  try {
    const mirror = mirrorOf(asFetched(folder), undefined, readForms(library));
    return { findings: faultsIn(mirror, folder, library, layer).map(findingOf), files: mirror.files.size };
  } catch (error) {
    if (!isExpected(error)) throw error;
    const remedy = "Until then, nobody can add or update this source.";
    const place = error instanceof BadFile
      ? { file: relative(layer, error.path), line: error.line, message: error.problem }
      : { file: ".", message: causeOf(error).replaceAll(`${layer}/`, "").replaceAll(`${folder}/`, "") };
    return { findings: [findingOf({ rule: "shared-file-invalid", ...place, remedy })], files: 0 };
  }
}
