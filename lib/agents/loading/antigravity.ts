// The loading model of Antigravity. It goes by the documentation, and has not been checked against a running client.

import type { Json } from "../../../apply.ts";
import { loadAsEditor, type RuleMode } from "./editor-loading.ts";
import { cutAfter, type LoadingModel, type RuleStyle, type Session } from "./session.ts";

/** It reads no subfolder of a folder of rules. */
const ANTIGRAVITY_RULES: RuleStyle = {
  name: /(^|\/)rules\/[^/]+\.md$/,
  field: "globs",
  otherField: "glob",
  style: "name",
  everything: [],
};
const MAX_FILE_BYTES = 24_000;

function modeOf({ trigger }: Json): RuleMode {
  if (trigger === "always_on") return "always";
  if (trigger === "glob") return "by glob";
  return trigger === "model_decision" || trigger === "manual" ? "on request" : "never";
}

function load(session: Session): void {
  const { disk } = session.place;
  loadAsEditor(session, { rules: { style: ANTIGRAVITY_RULES, modeOf } });
  for (const entry of session.entries) {
    if (entry.skipped || disk.read(entry.path)!.bytes <= MAX_FILE_BYTES) continue;
    cutAfter(entry, MAX_FILE_BYTES, "Antigravity's cap for one file");
  }
}

export const antigravity: LoadingModel = { load, ruleStyle: ANTIGRAVITY_RULES };
