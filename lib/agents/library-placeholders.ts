// The values that the library's content gives to the placeholders of the agent table, in either scope.

import { join } from "node:path";
import type { Config, Library } from "../../apply.ts";
import type { Content } from "../library/content.ts";
import { hasScopeIn, scopedForms } from "../library/copies.ts";
import type { Instruction, Workflow } from "../library/items.ts";
import { launcherOf, type Layer } from "../library/layers.ts";
import { copiedWorkflows } from "./linked-workflows.ts";
import type { Placeholders, PlaceholderValue } from "./placeholders.ts";
import { readablePlaceholders } from "./readable.ts";

/** The guides that have globs. One that has an agent's own field for its scope can be linked as it is. */
export function scopedPlaceholders(guides: Instruction[]): Placeholders {
  const placeholders: Placeholders = {
    exceptions: ["yes"],
    scoped: [],
    has_paths: [],
    lacks_paths: [],
    has_apply_to: [],
    lacks_apply_to: [],
  };
  for (const guide of guides) {
    if (guide.globs.length === 0) continue;
    const value = { ...scopedForms(guide), path: guide.path };
    placeholders.scoped.push(value);
    placeholders[hasScopeIn(guide, "paths") ? "has_paths" : "lacks_paths"].push(value);
    placeholders[hasScopeIn(guide, "applyTo") ? "has_apply_to" : "lacks_apply_to"].push(value);
  }
  return placeholders;
}

/** All that stand for workflows, but for {workflow}, whose values depend on the scope. */
export function workflowPlaceholders(workflows: Workflow[]): Placeholders {
  const workflowsThat = (test: (workflow: Workflow) => boolean): PlaceholderValue[] =>
    workflows.filter(test).map(({ name, path }) => ({ name, path }));
  return {
    shared_workflow: workflowsThat(({ layer }) => layer.isBehindLink),
    personal_workflow: workflowsThat(({ layer }) => !layer.isBehindLink),
    user_workflow: workflowsThat(({ isUserOnly }) => isUserOnly),
    ...copiedWorkflows(workflows),
  };
}

export function libraryPlaceholders(library: Library, config: Config, layers: Layer[], content: Content): Placeholders {
  const ai = join(library.path, ".ai");
  return {
    library: content.hasLibrary ? [ai] : [],
    disabled_library: content.hasLibrary ? [] : [ai],
    launcher: [launcherOf(library.path)],
    ...readablePlaceholders(layers),
    ...workflowPlaceholders(content.workflows),
    no_emoji: config.hooks.filter((name) => name === "no-emoji"),
    ...scopedPlaceholders(content.guides),
  };
}
