// Says on a terminal how far a long move has got, on one line that is cleared afterwards.

import { send } from "../../../apply.ts";

const CLEAR_LINE = "\r\x1b[K";

function show(text: string): void {
  if (Deno.stderr.isTerminal() && Deno.env.get("TERM") !== "dumb") send(Deno.stderr, CLEAR_LINE + text);
}

/** The result of `work`. `text` is shown while it runs. */
export function withProgress<T>(text: string, work: () => T): T {
  show(text);
  try {
    return work();
  } finally {
    show("");
  }
}
