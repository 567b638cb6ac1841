// A row says how one path is to be wired. The header of templates/agents.yaml explains each field.

import type { Leniency } from "../formats/jsonc.ts";
import type { Added } from "./manifest.ts";

export type Setting = { path: string | string[]; key: string[] };
export type Value = Omit<Added, "path"> & {
  inherit?: string | string[];
  in_place_of_ours?: boolean;
  says?: string;
  needs?: string;
};
export type Row = {
  path: string | string[];
  link?: string;
  text?: string;
  block?: string;
  head?: string;
  own_file?: boolean;
  values?: Value[];
  json?: Value[];
  accepts?: Leniency[];
  says?: string;
  optional?: string;
  otherwise?: Row;
  needs?: string | string[];
  part?: string;
  if_above?: string[];
  unless_above?: string[];
  if_has?: string;
  unless_has?: string;
  if_sets?: Setting[];
  unless_on?: Setting;
  /** No field of the table: the row's text comes from a file that is closed to other users. */
  isPrivate?: boolean;
};
