// Brings a doc that is still unfilled up to date with its template.

import { eolOf, type Plan, type Setup, type TextFile } from "../apply.ts";
import { docFingerprint, readDoc } from "./doc-marker.ts";
import { saveCopy } from "./saved-copy.ts";

function refreshDoc(plan: Plan, path: string, render: (description?: string) => string): void {
  const file = plan.look(path);
  if (file.kind !== "file" || file.text === render()) return;
  const { status, description } = readDoc(file.text);
  const encoding = file.encoding === "latin1" ? "utf-8" : file.encoding;
  const fresh: TextFile = { ...file, encoding, text: render(description).replaceAll("\n", eolOf(file.text)) };
  if (status === "unfilled" && docFingerprint(file.text) !== docFingerprint(fresh.text)) {
    plan.put(path, fresh, `refreshed ${path}`);
  } else if (status === "reset") {
    plan.put(path, fresh, `reset ${path}, saving the old text in ${saveCopy(plan, path, file)}`);
  } else if (status === "edited") {
    const advice = "To own it, delete line 1; to reset it, delete the fingerprint there";
    plan.warn(path, `${path} was edited and is kept. ${advice}`);
  }
}

export function planDocRefresh(plan: Plan, { templates }: Setup): void {
  for (const [name, path] of plan.docs) {
    plan.attempt(path, `${path} was left alone`, () => refreshDoc(plan, path, templates.get(name)!));
  }
}
