// Checks that a .claude/settings*.json is valid JSON, and says where it is not. If it is, its hooks are checked.

import { parse as parseWithErrors, type ParseError, printParseErrorCode } from "npm:jsonc-parser@4.0.0-next.2";
import { parseJson } from "../../../apply.ts";
import { lineAt } from "../../../lib/formats/data.ts";
import type { Checkup } from "../shared/checkup.ts";
import { checkClaudeHooks } from "./claude-hooks.ts";
import { reportUnreadable } from "./unreadable.ts";

// The parser recurses, so it is shown only as much text and nesting as real settings have.
const MAX_PARSED_LENGTH = 2 ** 14;
const DEEP_NESTING = /[[{\s]{2000}/;
const INNER_CAPITAL = /\B[A-Z]/g;

function firstSyntaxError(text: string): ParseError | undefined {
  if (DEEP_NESTING.test(text)) return undefined;
  const errors: ParseError[] = [];
  parseWithErrors(text.slice(0, MAX_PARSED_LENGTH), errors, { disallowComments: true });
  // An error at the very end may come from the cut.
  return errors.find(({ offset }) => offset < MAX_PARSED_LENGTH - 1);
}

/** CommaExpected as "comma expected". */
function inWords({ error }: ParseError): string {
  return printParseErrorCode(error).replace(INNER_CAPITAL, " $&").toLowerCase();
}

function reportInvalidJson(checkup: Checkup, name: string, text: string): void {
  const error = firstSyntaxError(text);
  const cause = error ? inWords(error) : "expected one object";
  checkup.report({
    rule: "settings-invalid",
    file: name,
    line: lineAt(text, error?.offset ?? 0),
    message: `not valid JSON: ${cause}`,
    remedy: "Correct it. JSON allows no comments and no trailing commas.",
  });
}

export function checkClaudeSettings(checkup: Checkup, name: string): void {
  const source = checkup.read(name)!;
  if (source.problem) {
    reportUnreadable(checkup, name, source.problem);
    return;
  }
  const settings = parseJson(source.text.trim() || "{}");
  if (settings) checkClaudeHooks(checkup, { ...source, name }, settings.hooks);
  else reportInvalidJson(checkup, name, source.text);
}
