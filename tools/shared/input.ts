// What a tool is given: its subcommand, its standard input, and the user's choice from a list.

import { decode, Failure, MAX_FILE_BYTES, print, printable, printJson, usageError, withLf } from "../../apply.ts";
import { didYouMean } from "../../lib/formats/nearest.ts";
import { isYes, terminal } from "../../lib/system/terminal.ts";

/** What a subcommand did, as data for --json and as lines for people. */
export type Result = { data: object; lines: string[] };

/** Runs the subcommand that the first word names, and prints its result. */
export async function runCommand(
  commands: Record<string, (args: string[]) => Result | Promise<Result>>,
  args: string[],
): Promise<number> {
  const [name, ...rest] = args.filter((arg) => arg !== "--json");
  if (!Object.hasOwn(commands, name)) {
    const problem = name ? `unknown command "${name}"${didYouMean(name, Object.keys(commands))}` : "no command";
    throw usageError(`${problem}: use ${Object.keys(commands).join(", ")}`);
  }
  const { data, lines } = await commands[name](rest);
  if (args.includes("--json")) {
    printJson({ ok: true, ...data });
  } else {
    const safeLines = lines.map((line) => printable(line.replaceAll("\n", " ")));
    print(safeLines.join("\n"));
  }
  return 0;
}

/** Reads stdin until it ends, or until `maxBytes` have come. */
function readStdin(maxBytes: number): Uint8Array {
  const buffer = new Uint8Array(maxBytes);
  let size = 0;
  while (size < maxBytes) {
    const count = Deno.stdin.readSync(buffer.subarray(size));
    if (!count) break;
    size += count;
  }
  return buffer.subarray(0, size);
}

/** All of stdin as text, up to `limit` bytes. `example` is a command line to show to someone who pipes nothing in. */
export function readInput(example: string, limit: number = MAX_FILE_BYTES): string {
  if (Deno.stdin.isTerminal()) throw usageError(`this command reads stdin, as in: ${example}`);
  const bytes = readStdin(limit + 1);
  if (bytes.length > limit) throw new Failure(`the input is over the limit of ${limit / 2 ** 20} MiB. Send less.`, 2);
  const { text, encoding } = decode(bytes);
  if (encoding === "latin1" || text.includes("\0")) throw new Failure("the input is not text. Send UTF-8.", 2);
  return withLf(text);
}

/** The items that a list such as "1,3" names, each once. */
export function pickByNumber<T>(items: T[], numbers: string): T[] {
  const picked = new Set<T>();
  for (const number of numbers.split(",")) {
    const item = items[Number(number) - 1];
    if (!item) throw usageError(`--pick takes numbers from 1 to ${items.length}, with commas`);
    picked.add(item);
  }
  return [...picked];
}

/** The items that the user wants; undefined if there is no way to ask. */
export function choose<T>(
  items: T[],
  flags: { yes?: boolean; pick?: string },
  questionFor: (item: T) => string,
): T[] | undefined {
  if (flags.yes) return items;
  if (flags.pick) return pickByNumber(items, flags.pick);

  const ask = terminal(false);
  if (!ask) return undefined;
  const wanted: T[] = [];
  for (const item of items) {
    const answer = ask(questionFor(item));
    if (isYes(answer)) wanted.push(item);
  }
  return wanted;
}
