// The loading model of Devin, whose editor was Windsurf. It goes by the documentation, and has not been checked
// against a running client.

import type { Json } from "../../../apply.ts";
import { CURSOR_FORM } from "./cursor.ts";
import { loadAsEditor, type RuleMode } from "./editor-loading.ts";
import type { LoadingModel, RuleStyle, Session } from "./session.ts";

const WINDSURF_RULES: RuleStyle = { name: /\.md$/, field: "globs", style: "name", everything: [] };

function modeOf({ trigger }: Json): RuleMode {
  if (trigger === "always_on") return "always";
  return trigger === "glob" ? "by glob" : "on request";
}

function load(session: Session): void {
  loadAsEditor(session, {
    rules: { style: WINDSURF_RULES, modeOf },
    borrowedRules: { ...CURSOR_FORM, style: { ...CURSOR_FORM.style, name: /\.mdc?$/ } },
  });
}

export const windsurf: LoadingModel = { load, ruleStyle: WINDSURF_RULES };
