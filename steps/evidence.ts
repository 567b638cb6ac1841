// Keeps what a piece of work asks of the system, so that a later run can tell whether it would go the same way.

import { type Project, type Question, witness } from "../apply.ts";
import { type Answer, answerTo, mixAll, ofListing, ofText } from "./answers.ts";

/** With `isInner`, the subject is a path from a project's folder, so that many projects can share the question. */
export type Asked = { question: Question; subject: string; isInner?: true };
/** Some questions, and a fingerprint of their answers. */
export type Proof = { questions: Asked[]; digest: Answer };

/** Does `work` with `note` as the witness, or with none. */
export function witnessed<T>(note: typeof witness.note, work: () => T): T {
  const outer = witness.note;
  witness.note = note;
  try {
    return work();
  } finally {
    witness.note = outer;
  }
}

/** What the scan has handed to a project's plan, which therefore never asks for it. */
function ofScan(project: Project | undefined): Answer {
  if (!project) return 0;
  const { dir, gitDir, commonDir, isUnscanned, seen } = project;
  const answers = [gitDir === `${dir}/.git` ? 0 : ofText(`${gitDir} ${commonDir}`), isUnscanned ? 1 : 0];
  seen?.forEach((listing) => answers.push(ofListing(listing)));
  return mixAll(answers);
}

/** Whether every question still has the answer that it had. */
export function holds({ questions, digest }: Proof, project?: Project): boolean {
  const answers = questions.map((asked) =>
    answerTo(asked.question, asked.isInner ? project!.dir + asked.subject : asked.subject)
  );
  return mixAll([ofScan(project), mixAll(answers)]) === digest;
}

/** One object for each question, however many projects ask it. That keeps a large run's memory down. */
const everAsked = new Map<string, Asked>();

function askedOf(question: Question, path: string, dir: string | undefined): Asked {
  const isInner = dir !== undefined && `${path}/`.startsWith(`${dir}/`);
  const subject = isInner ? path.slice(dir.length) : path;
  const key = `${question} ${isInner} ${subject}`;
  if (!everAsked.has(key)) everAsked.set(key, isInner ? { question, subject, isInner } : { question, subject });
  return everAsked.get(key)!;
}

export class Evidence {
  private readonly found = new Map<Asked, Answer>();
  private readonly scanned: Answer;

  constructor(private readonly project?: Project) {
    this.scanned = ofScan(project);
  }

  /** Takes the answer before the work reads. If the file changes in between, the next run sees a difference. */
  note(question: Question, subject: string): void {
    const asked = askedOf(question, subject, this.project?.dir);
    if (this.found.has(asked)) return;
    this.found.set(asked, witnessed(undefined, () => answerTo(question, subject)));
    // That answer covers the kind too.
    if (question === "entry") this.found.delete(askedOf("kind", subject, this.project?.dir));
  }

  gather<T>(work: () => T): T {
    return witnessed((question, subject) => this.note(question, subject), work);
  }

  /** None if the work did something that can't be checked, such as start git or ask the user. */
  proof(): Proof | undefined {
    const digest = mixAll([this.scanned, mixAll([...this.found.values()])]);
    return Number.isNaN(digest) ? undefined : { questions: [...this.found.keys()], digest };
  }
}
