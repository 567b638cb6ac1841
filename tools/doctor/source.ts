// `doctor --source`: what those who subscribe to this repo would lack, or be refused.

import { join, relative } from "node:path";
import { causeOf, isExpected, tempFolder } from "../../apply.ts";
import { readForms } from "../../lib/agents/add-ons/add-ons.ts";
import { asFetched } from "../../lib/collection/fetch.ts";
import { mirrorOf } from "../../lib/collection/mirror.ts";
import { BadFile } from "../../lib/library/bad-file.ts";
import { namesIn } from "../../lib/library/layers.ts";
import { sourceOf } from "../../lib/library/sources.ts";
import { thingsIn, tryMirror } from "../../steps/sources/fetch.ts";
import { RULES } from "./rules.ts";
import { type Fault, type Finding, findingOf } from "./shared/finding.ts";

function faultsIn(folder: string, library: string, temp: string): Fault[] {
  const mirror = mirrorOf(asFetched(folder), undefined, readForms(library));
  const source = tryMirror(sourceOf({ name: "source", url: folder }, folder), mirror, temp);
  const profiles = namesIn(join(temp, "profiles")).map((name) => name.toLowerCase());
  const assigned = source.tightening.projects.flatMap((rule) => rule.profiles);
  const inConfig = [
    ...source.tightening.ignored.map((warning) => warning.replace(`${temp}/`, "")),
    ...assigned.filter((name) => !profiles.includes(name.toLowerCase())).map((name) => `there is no profile "${name}"`),
  ];
  const isEmpty = thingsIn(source).length === 0 && mirror.files.size === 0;
  return [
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

export function checkSource(folder: string, library: string): Finding[] {
  using temp = tempFolder();
  const layer = Deno.realPathSync(temp.path);
  try {
    return faultsIn(folder, library, layer).map(findingOf);
  } catch (error) {
    if (!isExpected(error)) throw error;
    const remedy = "Until then, nobody can add or update this source.";
    const place = error instanceof BadFile
      ? { file: relative(layer, error.path), line: error.line, message: error.problem }
      : { file: ".", message: causeOf(error).replaceAll(`${layer}/`, "").replaceAll(`${folder}/`, "") };
    return [findingOf({ rule: "shared-file-invalid", ...place, remedy })];
  }
}
