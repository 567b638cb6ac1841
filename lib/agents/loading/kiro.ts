// The loading model of Kiro. It goes by the documentation, and has not been checked against a running client.

import type { Json } from "../../../apply.ts";
import { loadAsEditor, type RuleMode } from "./editor-loading.ts";
import type { LoadingModel, RuleStyle, Session } from "./session.ts";

const KIRO_RULES: RuleStyle = { name: /\.md$/, field: "fileMatchPattern", style: "name", everything: [] };

function modeOf({ inclusion = "always" }: Json): RuleMode {
  if (inclusion === "always") return "always";
  return inclusion === "fileMatch" ? "by glob" : "on request";
}

function load(session: Session): void {
  loadAsEditor(session, { rules: { style: KIRO_RULES, modeOf } });
}

export const kiro: LoadingModel = { load, ruleStyle: KIRO_RULES };
