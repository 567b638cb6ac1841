// An upstream that holds the released commit, and then moves on to today's code.

import { CHECKOUT } from "./sandbox.ts";
import { writeTree } from "./files.ts";

/** The release that stored format 1. */
const RELEASED = "8c90b8b";

function clearWorkTree(folder) {
  for (const { name } of Deno.readDirSync(folder)) if (name !== ".git") writeTree(folder, { [name]: null });
}

/** Makes `box.library` a repo with the released files. This needs the checkout's history. */
export function publishReleased(box) {
  clearWorkTree(box.library);
  const env = { GIT_INDEX_FILE: `${box.dir}/released-index` };
  const git = (...args) => box.gitWith(env, CHECKOUT, "-c", "safe.directory=*", "--work-tree", box.library, ...args);
  git("read-tree", RELEASED);
  git("checkout-index", "--all");
  return box.publish();
}

export function publishToday(box) {
  clearWorkTree(box.library);
  box.ship();
  box.commit(box.library, {}, "Today's release");
}
