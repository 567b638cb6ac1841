// The set-up as a job: what it reads from the library, and its steps in order.

import { join } from "node:path";
import {
  type Answers,
  type Config,
  DOCS,
  Failure,
  type Job,
  type Library,
  type Options,
  type Plan,
  planDocs,
  planLink,
  withLf,
} from "../apply.ts";
import { agentChooser } from "./agent-choice.ts";
import { librarySlots, readAgentTable } from "./agent-table.ts";
import { type AgentSetup, planAgents } from "./agents.ts";
import { projectsIn, readConfig } from "./config.ts";
import { renderDoc } from "./doc-marker.ts";
import { planDocRefresh } from "./doc-refresh.ts";
import { generate } from "./generated.ts";
import { planIgnore } from "./hiding.ts";
import { interview } from "./interview.ts";
import { libraryFile } from "./library-files.ts";
import { keepReceipt } from "./receipt.ts";
import { progressLine, terminal } from "./terminal.ts";
import { settleVersionFile } from "./version-file.ts";

type Step = (plan: Plan, setup: AgentSetup, answers: Answers) => void;

const STEPS: [name: string, ifBlocked: string, step: Step][] = [
  ["link", "link, ignore line and agents skipped", planLink],
  ["ignore", ".ai is not ignored", planIgnore],
  ["docs", "docs skipped", planDocs],
  ["docs", "docs skipped", planDocRefresh],
  ["agents", "agents skipped", planAgents],
];

export function planProject(plan: Plan, setup: AgentSetup, answers: Answers): void {
  for (const [name, ifBlocked, step] of STEPS) {
    plan.step = name;
    plan.attempt(".", ifBlocked, () => step(plan, setup, answers));
  }
  plan.sweep();
}

function readTemplate(library: Library, name: string): (description?: string) => string {
  const template = withLf(libraryFile(join(library.source, "templates", name)).text);
  const plain = renderDoc(template);
  return (description) => description ? renderDoc(template, description) : plain;
}

export function readSetup(library: Library, config: Config, agentsOption?: string): AgentSetup {
  const table = readAgentTable(library.source);
  const origin = agentsOption ? "--agents" : `${join(library.path, "config.yaml")}: agents`;
  const cache = new Map<string, unknown>();
  return {
    ai: join(library.path, ".ai"),
    config,
    templates: new Map(DOCS.map((name) => [name, readTemplate(library, name)])),
    table,
    slots: librarySlots(library, config),
    agentsFor: agentChooser(table, agentsOption?.split(",") ?? config.agents, origin),
    memo: <T>(key: string, make: () => T): T => {
      if (!cache.has(key)) cache.set(key, make());
      return cache.get(key) as T;
    },
  };
}

/** `piped` says that the script came in on stdin, so that questions need the terminal opened anew. */
export function begin(root: string, library: Library, options: Options, piped: boolean): Job {
  const { warnings } = library;
  const config = readConfig(library.source, warnings);
  const setup = readSetup(library, config, options.agents);
  const projects = options.update ? [] : projectsIn(root, config, warnings);
  const progress = progressLine();
  const ask = options.writes ? terminal(piped, progress) : undefined;
  if (options.describe && options.writes && !ask) warnings.push("--describe needs a terminal; nothing was asked");
  const rebuilt = generate(library.source, setup.table, options.writes);
  if (rebuilt.error) throw new Failure(rebuilt.error);
  warnings.push(...rebuilt.warnings.splice(0));
  return {
    projects,
    rebuilt,
    progress,
    fillFor: (project) => {
      const answers = interview(project, setup, options, ask);
      return (plan) => planProject(plan, setup, answers);
    },
    record: keepReceipt,
    finish: (stopped) => settleVersionFile(root, library, projects, options, stopped),
  };
}
