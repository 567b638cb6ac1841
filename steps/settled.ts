// Which projects are known to need nothing: those that the last run found so, and where nothing has changed since.

import type { Project } from "../apply.ts";
import type { Answer } from "./answers.ts";
import { Evidence, holds } from "./evidence.ts";
import type { Findings, LastRun } from "./last-run.ts";
import type { Fill } from "./prepare.ts";

type Entry = { findings: Findings; digest: Answer };

export class SettledProjects {
  /** By each project's path: what the last run found, and what this one has found or confirmed. */
  private readonly before: Map<string, Entry>;
  private readonly now = new Map<string, Entry>();
  /** One copy of each kind of findings, by its JSON. */
  private readonly shared = new Map<string, Findings>();

  constructor({ settled, findings }: Pick<LastRun, "settled" | "findings"> = { settled: [], findings: [] }) {
    this.before = new Map(settled.map(([path, at, digest]) => [path, { findings: findings[at], digest }]));
    for (const one of findings) this.shared.set(JSON.stringify(one), one);
  }

  /** Carries a project over to this run, if its proof holds. */
  private confirm(project: Project): boolean {
    if (this.now.has(project.path)) return true;
    const entry = this.before.get(project.path);
    const isSettled = entry !== undefined &&
      holds({ questions: entry.findings.questions, digest: entry.digest }, project);
    if (isSettled) this.now.set(project.path, entry);
    return isSettled;
  }

  /** Whether these are the last run's projects, and all as it left them. */
  areAll(projects: Project[]): boolean {
    return projects.length === this.before.size && projects.every((project) => this.confirm(project));
  }

  /** What stands in for the steps, if the project is still settled. */
  recall(project: Project): Fill | undefined {
    if (!this.confirm(project)) return undefined;
    const { docs, wired, warnings } = this.now.get(project.path)!.findings;
    return (plan) => {
      for (const [name, path] of docs) plan.docs.set(name, path);
      plan.warnings.push(...warnings);
      return wired;
    };
  }

  /** Plans with `fillFor`, and remembers the project if it needs nothing. */
  watch(project: Project, fillFor: (project: Project) => Fill): Fill {
    const evidence = new Evidence(project);
    const fill = evidence.gather(() => fillFor(project));
    return (plan) => {
      const wired = evidence.gather(() => fill(plan));
      const proof = plan.changes.length === 0 && evidence.proof();
      const found = { docs: [...plan.docs], wired, warnings: plan.warnings };
      if (proof) this.remember(project, { questions: proof.questions, ...found }, proof.digest);
      return wired;
    };
  }

  private remember({ path }: Project, findings: Findings, digest: Answer): void {
    const key = JSON.stringify(findings);
    if (!this.shared.has(key)) this.shared.set(key, findings);
    this.now.set(path, { findings: this.shared.get(key)!, digest });
  }

  forRecord(): Pick<LastRun, "settled" | "findings"> {
    const findings = [...new Set(this.now.values().map((entry) => entry.findings))];
    const places = new Map(findings.map((one, at) => [one, at]));
    return {
      findings,
      settled: [...this.now].map(([path, entry]) => [path, places.get(entry.findings)!, entry.digest]),
    };
  }
}
