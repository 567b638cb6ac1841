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

export class Evidence {
  private readonly found = new Map<string, { asked: Asked; answer: Answer }>();
  private readonly scanned: Answer;

  constructor(private readonly project?: Project) {
    this.scanned = ofScan(project);
  }

  /** Takes the answer before the work reads. If the file changes in between, the next run sees a difference. */
  note(question: Question, subject: string): void {
    const key = `${question} ${subject}`;
    if (this.found.has(key)) return;
    const dir = this.project?.dir;
    const asked: Asked = dir && `${subject}/`.startsWith(`${dir}/`)
      ? { question, subject: subject.slice(dir.length), isInner: true }
      : { question, subject };
    this.found.set(key, { asked, answer: witnessed(undefined, () => answerTo(question, subject)) });
    if (question === "entry") this.found.delete(`kind ${subject}`); // That answer covers the kind too.
  }

  gather<T>(work: () => T): T {
    return witnessed((question, subject) => this.note(question, subject), work);
  }

  /** None if the work did something that can't be checked, such as start git or ask the user. */
  proof(): Proof | undefined {
    const found = [...this.found.values()];
    const digest = mixAll([this.scanned, mixAll(found.map(({ answer }) => answer))]);
    return Number.isNaN(digest) ? undefined : { questions: found.map(({ asked }) => asked), digest };
  }
}
