// Reads all that lies at and below a path.

import { join } from "node:path";
import { list, Obstacle, type State, stateAt } from "../../apply.ts";
import { permissionsOf } from "./files.ts";

/** An entry and all below it, by the path from that entry, with folders before what they hold. */
export type Tree = Map<string, State>;

/** It follows no link. */
export function treeAt(top: string): Tree {
  const tree: Tree = new Map();
  function add(name: string): void {
    const path = join(top, name);
    const state = stateAt(path);
    if (state.kind === "absent") return;
    if (state.kind === "special") throw new Obstacle(`${path} is no file, link or folder`);
    tree.set(name, state.kind === "link" ? state : { ...state, mode: permissionsOf(path) });
    if (state.kind !== "folder") return;
    for (const child of [...list(path).keys()].sort()) add(name === "" ? child : `${name}/${child}`);
  }
  add("");
  return tree;
}
