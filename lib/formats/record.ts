// Checks a JSON file of ours that has a version, such as the record of an export or of the imports.

import { Failure, type Json, NAME, Obstacle } from "../../apply.ts";

export type RecordForm = {
  /** The newest that this release reads. */
  version: number;
  isSound: (data: Json) => boolean;
  /** What to do about a file that is not sound. */
  remedy: string;
  /** A fault ends the run. Otherwise the one place is left alone. */
  isFatal?: boolean;
};

/** `data` is what the file at `path` holds, and undefined if that is no JSON object. */
export function checkedRecord<Data>(path: string, data: Json | undefined, form: RecordForm): Data {
  const isNewer = Number(data?.version) > form.version;
  if (data && !isNewer && form.isSound(data)) return data as Data;
  const problem = isNewer
    ? `${path} was written by a newer ${NAME}. Update this one`
    : `${path} is damaged. ${form.remedy}`;
  throw form.isFatal ? new Failure(`${problem}.`, 2) : new Obstacle(problem);
}
