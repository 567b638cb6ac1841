// Runs a prompt of @clack/prompts, and clears it from the screen at its end. Left alone, the library repeats all the
// picks there as one paragraph, and it has no option against that.

import { settings } from "npm:@clack/prompts@1.9.0";
import process from "node:process";
import type { Key } from "node:readline";
import type { Writable } from "node:stream";
import type { WriteStream } from "node:tty";

const CLEAR_BELOW = "\x1b[J";
const SHOW_CURSOR = "\x1b[?25h";

function endsPrompt({ name = "", sequence = "" }: Key): boolean {
  const cancels = [name, sequence].some((key) => settings.aliases.get(key) === "cancel");
  return cancels || name === "return";
}

/** `ask` must give `screen` to the prompt as its output. */
export async function withoutEcho<T>(output: WriteStream, ask: (screen: Writable) => Promise<T>): Promise<T> {
  let stage: "asking" | "ending" | "muted" = "asking";
  function onKey(_text: string, key: Key): void {
    if (stage === "asking" && endsPrompt(key)) stage = "ending";
  }
  // After the last key, the library's first write takes the cursor to the top of the prompt. The rest is the echo.
  function write(text: string): void {
    if (stage !== "muted") output.write(text);
    if (stage === "ending") stage = "muted";
  }
  const screen = {
    write,
    on: output.on.bind(output),
    off: output.off.bind(output),
    get columns(): number {
      return output.columns || 80; // A terminal may report no width.
    },
    get rows(): number {
      return output.rows;
    },
  };

  process.stdin.prependListener("keypress", onKey);
  try {
    return await ask(screen as unknown as Writable);
  } finally {
    process.stdin.off("keypress", onKey);
    output.write(CLEAR_BELOW + SHOW_CURSOR);
  }
}
