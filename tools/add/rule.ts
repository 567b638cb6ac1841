// `add --rule`: writes one rule into the personal folder, as a file of its own that `list` and `remove` can name.

import { join } from "node:path";
import { Failure, textAt, textFile, usageError, withLf } from "../../apply.ts";
import { ALWAYS_ON } from "../../lib/collection/files.ts";
import { bodyOf } from "../../lib/formats/front-matter.ts";
import { wordsOf } from "../../lib/formats/words.ts";
import { readConfig } from "../../lib/library/config.ts";
import { frontMatterWith } from "../../lib/library/copies.ts";
import { switchesOf } from "../../lib/library/inventory.ts";
import { personalFolder } from "../../lib/library/layers.ts";
import { inRealFolder } from "../../lib/wiring/home-manifest.ts";
import { changeAndDeliver, type ChangeFlags, placeFor } from "../shared/deliver.ts";
import { allItems, checkNewName, describeItem, itemsCalled } from "../shared/items.ts";

const WORDS_IN_NAME = 4;
const LONGEST_NAME = 40;

/** Made of the first words, with a number if that is taken. A leading number would pass for a rule's place. */
function freeName(text: string, isTaken: (name: string) => boolean): string {
  const words = wordsOf(text.replace(/['’]/g, "")).filter((word) => /^[a-z][a-z\d]*$/.test(word));
  const stem = words.slice(0, WORDS_IN_NAME).join("-").slice(0, LONGEST_NAME) || "rule";
  let name = stem;
  for (let number = 2; isTaken(name); number++) name = `${stem}-${number}`;
  return name;
}

export function addRule(typed: string, flags: ChangeFlags & { name?: string; root?: string }): number {
  const text = withLf(typed).trim();
  if (text === "") throw usageError("the rule has no text");
  if (flags.name) checkNewName(flags.name.toLowerCase());
  const place = placeFor(flags.root);
  return changeAndDeliver(place, flags, (plan) => {
    const config = readConfig(place.library, []);
    const { items, layers } = allItems(place.library, config);
    const own = items.filter(({ kind, layer }) => kind === "rule" && !layer.isShared && layer.profiles);
    const same = own.find(({ path }) => bodyOf(textAt(path) ?? "") === text);
    if (same) {
      const advice = same.isOn ? "" : `. It is off: \`enable ${same.name}\``;
      return plan.warn(".", `you have that rule already, as ${same.name}${advice}`);
    }
    // A namesake would be replaced, or share its switch.
    const reserved = [...switchesOf(layers), ...config.disable];
    const isTaken = (name: string): boolean => itemsCalled(items, name).length > 0 || reserved.includes(name);
    const name = flags.name?.toLowerCase() ?? freeName(text, isTaken);
    if (isTaken(name)) {
      const [namesake] = itemsCalled(items, name);
      const problem = namesake ? `${describeItem(namesake)} has that name` : `${name} has a meaning in disable`;
      throw new Failure(`${problem}. Choose another --name${namesake ? `, or run \`edit ${name}\`` : ""}.`, 2);
    }
    const file = textFile(`${frontMatterWith(ALWAYS_ON)}\n${text}\n`);
    plan.put(inRealFolder(join(personalFolder()!, "rules", `${name}.md`)), file, `added the rule ${name}`);
  });
}
