// An upstream that holds a released commit, and then moves on to today's code.

import { writeTree } from "./files.ts";
import { CHECKOUT } from "./sandbox.ts";

/** The release that stored each format. */
export const RELEASES = { format1: "8c90b8b", format2: "511a64a", format3: "5a6c593" };

function clearWorkTree(folder) {
  for (const { name } of Deno.readDirSync(folder)) if (name !== ".git") writeTree(folder, { [name]: null });
}

/** Makes `box.library` a repo with the released files. This needs the checkout's history. */
export function publishReleased(box, commit) {
  clearWorkTree(box.library);
  const env = { GIT_INDEX_FILE: `${box.dir}/released-index` };
  const git = (...args) => box.gitWith(env, CHECKOUT, "-c", "safe.directory=*", "--work-tree", box.library, ...args);
  git("read-tree", commit);
  git("checkout-index", "--all");
  return box.publish();
}

export function publishToday(box) {
  clearWorkTree(box.library);
  box.ship();
  box.commit(box.library, {}, "Today's release");
}
