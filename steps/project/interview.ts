// Asks the user what the docs of each project need.

import { type Options, Plan, type Project, seedDocs, type Setup } from "../../apply.ts";
import type { AgentSetup } from "../../lib/agents/setup.ts";
import { markdownText } from "../../lib/formats/markdown-text.ts";
import { ifPossible } from "../../lib/system/files.ts";
import { isYes } from "../../lib/system/terminal.ts";
import { type DocsPlace, docsPlace } from "./docs-place.ts";
import { folderToSeed } from "./docs.ts";
import { NO_DOCS_NOTE, type Preferences, preferencesOf } from "./preferences.ts";

type Answers = Partial<Pick<Preferences, "createDocs" | "description" | "notes">>;

/** Asks a question under a project's heading. */
export type AskAbout = (place: string, question: string) => string;

function wouldCreateDocs(trial: Plan, setup: Setup, folder: string | undefined): boolean {
  if (folder) seedDocs(trial, setup, folder);
  return trial.changes.length > 0;
}

/** The questions of one run. */
export class Interview {
  /** What the user has said for all the projects to come, if they have. */
  private createsAll?: boolean;
  /** What they have said of the last project that was asked about. */
  answers?: Answers;

  constructor(private readonly setup: AgentSetup, private readonly options: Options, private readonly ask: AskAbout) {}

  /** Asks whatever there is to ask. The real plan reports what is in the way. */
  askAbout(project: Project): void {
    this.answers = ifPossible(() => this.askAboutDocs(new Plan(project)));
  }

  private askToCreate({ path }: Project, { folder, site }: DocsPlace): boolean {
    if (this.createsAll !== undefined) return this.createsAll;
    const cause = site ? `${path}/${site.folder} belongs to ${site.tool}` : `${path} has no docs folder`;
    const answer = this.ask(path, `${cause}. Create ${folder}/? [y/N] (or all, none)`).toLowerCase();
    if (answer === "all" || answer === "a") this.createsAll = true;
    if (answer === "none") this.createsAll = false;
    return this.createsAll ?? isYes(answer);
  }

  private askAboutDocs(trial: Plan): Answers {
    const { setup, options } = this;
    const preferences = preferencesOf(trial, setup, options);
    if (preferences.isPrivate) return {};
    const place = docsPlace(trial, setup.config);
    const isDecided = preferences.createDocs || preferences.notes.includes(NO_DOCS_NOTE);

    const answers: Answers = {};
    if (place.folder !== undefined && !place.exists && !isDecided) {
      answers.createDocs = this.askToCreate(trial.project, place);
      if (!answers.createDocs) return { notes: [...preferences.notes, NO_DOCS_NOTE] };
    }
    if (options.describe && wouldCreateDocs(trial, setup, folderToSeed(place, { ...preferences, ...answers }))) {
      const { path } = trial.project;
      answers.description = markdownText(this.ask(path, `Describe ${path} in one line (Enter skips):`));
    }
    return answers;
  }
}
