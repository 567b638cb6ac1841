// Says in a sentence what a call would lose. It is loaded only once a call has matched a rule.

import type { Change } from "../changes.ts";
import { isWithin, withoutLinks } from "../paths.ts";
import type { Call, Place } from "../types.ts";
import { mayChangeAnswer, savedBy } from "./earlier.ts";
import { lossOfGitCommand } from "./git-commands.ts";
import { Git, Unsure } from "./git.ts";
import { type Loss, lossOfChanges, type Scene } from "./only-copy.ts";

const LOSSES_NAMED = 3;

export class Losses {
  private readonly git = new Git();
  private readonly place: Place;

  constructor(place: Place) {
    this.place = { ...place, home: withoutLinks(place.home), project: withoutLinks(place.project) };
  }

  /** Undefined if nothing would be lost. `earlier` are the calls before it in the same command. */
  ofGitCommand(call: Call, earlier: Call[]): Promise<string | undefined> {
    return this.sentence(earlier, (scene) => {
      if (mayChangeAnswer(earlier, call)) {
        throw new Unsure("an earlier part of the command may change the repo. Run that part alone first");
      }
      return lossOfGitCommand(call, scene);
    });
  }

  ofChanges(changes: Change[], earlier: Call[]): Promise<string | undefined> {
    return this.sentence(earlier, (scene) => lossOfChanges(changes, scene));
  }

  private async sentence(earlier: Call[], find: (scene: Scene) => Promise<Loss[]>): Promise<string | undefined> {
    try {
      const losses = await find({ place: this.place, git: this.git, saved: savedBy(earlier) });
      if (losses.length === 0) return undefined;
      const more = losses.length > LOSSES_NAMED ? `, and ${losses.length - LOSSES_NAMED} more` : "";
      return `It would lose ${losses.slice(0, LOSSES_NAMED).map((loss) => this.describe(loss)).join(", ")}${more}.`;
    } catch (error) {
      if (!(error instanceof Unsure)) throw error;
      return `What it would lose is not known, since ${error.message}.`;
    }
  }

  private describe({ what, path }: Loss): string {
    if (path === undefined) return what;
    const { home, project } = this.place;
    let shown = isWithin(path, home) ? `~${path.slice(home.length)}` : path;
    if (path !== project && isWithin(path, project)) shown = path.slice(project.length + 1);
    return `${what} ${JSON.stringify(shown)}`;
  }
}
