// A pi extension for the user's own agent folder. It appends the always-on rules, which the wiring links into
// ai-superpower/ there, and then the project's profile, its ai-context.md if that is filled in, and its scratchpad.

import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import process from "node:process";

const AGENT_FOLDER = process.env.PI_CODING_AGENT_DIR?.replace(/^~/, homedir()) || join(homedir(), ".pi/agent");
const DOCS = [".ai-context.md", ...["docs", "documentation", "doc", "ai-context"].map((name) => `${name}/ai-context.md`)];
const EXPORT_BLOCK = /^<!-- ai-superpower:export-begin [^]*?^<!-- ai-superpower:export-end -->/m;
/** The name of the file that a table's row leads to, with the folder above it. */
const END_OF_ROUTE = /(\/[^/`]+\/[^/`]+\.md)` \|$/;

const textOf = (path) => readFileSync(path, "utf8").replace(/^\ufeff?(---\r?\n[^]*?\n---\r?\n)?/, "").trim();

/** A text's table of guides and skills, with only the rows for those that the export does not name. */
function routesLackingIn(exported, text) {
  const [head, rule, ...rows] = text.split(/\r?\n/).filter((line) => line.startsWith("|"));
  const lacking = rows.filter((row) => !exported.includes(row.match(END_OF_ROUTE)?.[1] ?? ""));
  return lacking.length > 0 ? [head, rule, ...lacking].join("\n") : "";
}

/** Where the project has an export of the library, that stands in for each file whose first line it has, and for each source that it names. */
function rules(systemPrompt) {
  const folder = join(AGENT_FOLDER, "ai-superpower");
  const names = existsSync(folder) ? readdirSync(folder).sort().filter((name) => existsSync(join(folder, name))) : [];
  const exported = systemPrompt.match(EXPORT_BLOCK)?.[0];
  const isWanted = (name) => {
    if (name === "beside-export.txt") return exported !== undefined;
    if (!/^[^.].*\.md$/.test(name)) return false;
    if (!exported || name.startsWith("personal-")) return true;
    const source = name.match(/^org-\d+-(.+?)-(00|routes)\.md$/)?.[1];
    if (source) return !exported.split(/\r?\n/).includes(`# Team rules from ${source}`);
    if (name.startsWith("org-")) return true; // Its text is left out below if the export has it.
    const firstLine = textOf(join(folder, name)).split(/\r?\n/).find((line) => line && !line.startsWith("<!--"));
    return !exported.split(/\r?\n/).includes(firstLine);
  };
  const skipped = exported ? names.filter((name) => /^[^.].*\.md$/.test(name) && !isWanted(name)) : [];
  const routes = skipped.map((name) => routesLackingIn(exported, textOf(join(folder, name)))).filter(Boolean);
  return [...names.filter(isWanted).map((name) => textOf(join(folder, name))), ...routes];
}

function repoAround(folder) {
  if (existsSync(join(folder, ".git"))) return realpathSync(folder);
  return folder === dirname(folder) ? undefined : repoAround(dirname(folder));
}

/** A linked worktree keeps its profile and scratchpad in the git folder that it shares. */
function isOursInGitFolder(root, path) {
  const dotGit = join(root, ".git");
  const gitDir = statSync(dotGit).isFile() && readFileSync(dotGit, "utf8").match(/^gitdir: (.+)/)?.[1];
  const common = gitDir && resolve(root, gitDir.replace(/\/worktrees\/[^/]+$/, ""));
  return common && path.startsWith(`${common}/`) && dirname(path).endsWith("/ai-superpower");
}

/** A link out of a cloned repo would hand the model a stranger's choice of the user's files. */
function projectFiles(root) {
  const isOwn = (name) => {
    const real = existsSync(join(root, name)) ? realpathSync(join(root, name)) : "";
    return real.startsWith(`${root}/`) || isOursInGitFolder(root, real);
  };
  return [".ai-profile.md", DOCS.find(isOwn), ".agents.local.md"].filter((name) => name && isOwn(name))
    .map((name) => [name, textOf(join(root, name))])
    .filter(([, text]) => !text.startsWith("<!-- ai-superpower:template"));
}

export default function (pi) {
  pi.on("before_agent_start", ({ systemPrompt }, { cwd }) => {
    const root = repoAround(cwd);
    const isNew = (text) => !systemPrompt.includes(text);
    const files = (root ? projectFiles(root) : []).filter(([, text]) => isNew(text));
    const sections = [...rules(systemPrompt).filter(isNew), ...files.map(([name, text]) => `Contents of ${name}:\n\n${text}`)];
    return { systemPrompt: [systemPrompt, ...sections].join("\n\n") };
  });
}
