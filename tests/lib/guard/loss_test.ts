// The shipped list judges by what would be lost. Every command here is only text: none is run.

import assert from "node:assert/strict";
import { join } from "node:path";
import { decide } from "../../../lib/guard/decide.ts";
import { guardRulesOf, readGuardLists } from "../../../lib/guard/rules.ts";
import { writeTree } from "../../support/files.ts";
import { CHECKOUT, failed, personal, succeeded, test } from "../../support/sandbox.ts";

const DAY = 86_400_000;
const lines = ({ raw }) => raw[0].trim().split("\n").map((line) => line.trim().replaceAll("⏎", "\n"));

function age(path, time = new Date(Date.now() - 3 * DAY)) {
  const info = Deno.lstatSync(path);
  if (info.isDirectory) { for (const { name } of Deno.readDirSync(path)) age(join(path, name), time); }
  if (!info.isSymlink) Deno.utimeSync(path, time, time);
}

/** A home folder that has been lived in for three days, with the project dev/app. */
function livedIn(box) {
  const { home } = box;
  const app = join(home, "dev/app");
  const git = (...args) => box.git(app, ...args);
  function commit(folder, files) {
    writeTree(folder, files);
    box.git(folder, "add", "-A");
    box.git(folder, "commit", "-qm", "Work");
  }
  box.git(home, "init", "-q", "-b", "main", app);
  commit(app, {
    ".gitignore": "node_modules\ndist\n.env*\n!.env.example\n*.db\n/tool\n/nested\n",
    ...{ "README.md": "# App\n", ".env.example": "KEY=\n", "package.json": "{}\n", "removed-file.ts": "r\n" },
    ...{ "src/a.ts": "a\n", "src/lib/b.ts": "b\n", "clean/c.ts": "c\n", "docs/x.md": "x\n", "staged.ts": "s\n" },
    "back.txt": "as it was\n",
  });
  git("rm", "-q", "removed-file.ts", "back.txt");
  commit(app, {});
  git("branch", "merged");
  git("branch", "docs");
  for (const name of ["own", "pushed"]) {
    git("switch", "-qc", name, "main");
    commit(app, { [name]: name });
  }
  git("switch", "-q", "main");
  for (const name of ["main", "pushed"]) git("update-ref", `refs/remotes/origin/${name}`, name);
  git(
    "update-ref",
    "refs/remotes/origin/theirs",
    git("commit-tree", "-m", "Theirs", "-p", "main", "main^{tree}").trim(),
  );
  git("worktree", "add", "-q", "--detach", "../wt");
  git("worktree", "add", "-q", "--detach", "../tidy");
  for (const folder of ["dev/other", "dev/app/nested"]) {
    box.git(home, "init", "-q", folder);
    commit(join(home, folder), { a: "a\n" });
  }
  box.git(home, "clone", "-q", "dev/other", "dev/clone");
  writeTree(app, { "staged.ts": "staged\n" });
  git("add", "staged.ts");
  writeTree(app, {
    ...{ "src/a.ts": "edited\n", "src/lib/b.ts": "edited\n", "docs/journeys/j.md": "1\n2\n3\n4\n", "uploads/u": "u" },
    ...{
      "node_modules/m/.env": "x",
      "dist/app.db": "x",
      "tool": "x",
      "dev.db": "x",
      "run.log": "x",
      "back.txt": "mine",
    },
    ...{ ".env": "# Mine\nKEY=1\nMORE=2\n", ".env.local": "KEY=2\n", ".env.fresh": "KEY=\n" },
  });
  writeTree(home, {
    "Documents/a/d": "d",
    "Desktop/d": "e",
    ".cache/x/c": "c",
    "bin/mine": "m",
    ".local/bin/tool": "t",
    ".zshrc": "z\n",
    "dev/wt/new": "n",
  });
  Deno.symlinkSync(join(home, "Documents"), join(app, "dist/link"));
  age(home);
  writeTree(app, { "scratch/new.ts": "n\n", "new.txt": "n\n" });
  writeTree(home, { "made/new": "n" });

  const place = { home, project: app };
  const rules = guardRulesOf(readGuardLists({}, ""), CHECKOUT);
  const judge = (tool_name, tool_input, cwd = app) => decide({ tool_name, tool_input, cwd }, rules, place);
  async function expect(table, cwd) {
    const wrong = [];
    for (const [expected, commands] of Object.entries(table)) {
      for (const command of commands) {
        const verdict = await judge("Bash", { command }, cwd);
        const rule = verdict?.rule.replace("hard-limits: ", "") ?? "pass";
        if (rule !== expected) wrong.push(`${command}: ${rule}, not ${expected}. ${verdict?.reason.slice(80, 200)}`);
      }
    }
    assert.deepEqual(wrong, []);
  }
  const reason = async (command) => (await judge("Bash", { command })).reason;
  return { app, place, git, commit, judge, expect, reason };
}

test("a git command is stopped if git says that it would discard something", async (box) => {
  const { expect, reason } = livedIn(box);
  await expect({
    "reset-hard": ["git reset --hard", "git -C ../clone reset --hard nowhere", "rtk git reset --hard"],
    "discard-changes": lines`
      git checkout src/a.ts
      git checkout src/
      git checkout src
      git checkout main src/lib
      git -C src checkout lib/
      cd src && git checkout -- '*.ts'
      git checkout .
      git checkout HEAD staged.ts
      git checkout HEAD^ -- back.txt
      git checkout -f merged
      git checkout -f not-fetched
      git switch -f merged
      git restore -SW staged.ts
      git rm -rf src
      git worktree remove --force ../wt
      rtk git restore src
      git restore "$FILE"
      git diff --name-only | xargs git checkout README.md --
      git --work-tree=x restore README.md
      echo x > README.md; git restore README.md
      npm run format && git checkout -- README.md`,
    "git-clean": ["git clean -fd", "git clean -fq docs", "git clean -fdX", "rtk git clean -fdx"],
    "delete-branch": lines`
      git branch -D own
      git branch -D merged own
      git push origin --delete main
      git push origin :theirs
      git push origin -d unknown
      git push origin -d pushed && git branch -D pushed
      git branch | xargs git branch -D`,
    "force-push": ["git push --mirror", "rtk git push --force", "op run -- git push -f"],
    pass: lines`
      git checkout main -- README.md
      git restore --source=main package.json
      git checkout HEAD^ -- removed-file.ts
      git restore README.md clean
      git restore staged.ts
      git checkout docs
      git checkout -b src
      git checkout --theirs src/a.ts
      git status && git restore README.md && git checkout -- clean | tail -1
      git -C ../clone reset --hard
      cd ../clone && git fetch && git reset --hard origin/HEAD
      git rm -f README.md
      git worktree remove -f ../tidy
      git clean -fd scratch clean
      git clean -fdx node_modules dist
      git stash drop
      git branch -D merged pushed gone
      git checkout main && git pull && git branch -D merged
      git push origin --delete pushed
      docker exec box git reset --hard`,
  });
  assert.match(
    await reason("git checkout src"),
    /lose the uncommitted edits in "src\/a.ts", the unc.*"src\/lib\/b.ts"/,
  );
  assert.match(await reason("touch a; git restore README.md"), /an earlier part of the command/);
});

test("commits and stashes count until there is a second copy", async (box) => {
  const { expect, commit } = livedIn(box);
  const clone = join(box.home, "dev/clone");
  commit(clone, { b: "b\n" });
  writeTree(clone, { a: "stashed\n" });
  box.git(clone, "stash", "-q");
  await expect(
    { "reset-hard": ["git reset --hard HEAD^"], "drop-stash": ["git stash drop", "git stash clear"] },
    clone,
  );
  box.git(clone, "branch", "copy");
  await expect({ pass: ["git reset --hard HEAD^"] }, clone);
  box.git(clone, "stash", "apply", "-q");
  await expect({ pass: ["git stash drop", "git stash drop stash@{0}"] }, clone);
});

test("removing or overwriting the only copy is stopped, and what can be made again passes", async (box) => {
  const { expect, reason } = livedIn(box);
  writeTree(box.dir, { "temp/old": "x" });
  age(join(box.dir, "temp"));
  await expect({
    "only-copy": lines`
      rm -rf src
      rm src/a.ts
      rm -rf uploads
      rm docs/journeys/j.md
      rm -r docs
      rm -rf nested
      rm -f *
      rm dev.db
      rm -rf ~/Documents
      rm -rf ~/bin
      rm -rf ~/Desktop/*
      rm -rf dist/link/
      rm -rf ../other
      rm -rf ../other/.git
      rm -rf ../wt
      find uploads -type f -delete
      rtk rm -rf uploads
      rm .env
      cp .env.example .env
      cat .env.example > .env.local
      mv .env.example .env
      ln -sf .env.example .env
      echo KEY=1 | tee .env
      : > src/a.ts
      cp README.md src/a.ts
      mv clean/c.ts uploads/u
      cp ~/Desktop/d ~/Documents/a
      echo 'alias a=b' > ~/.zshrc
      rm -rf ~/"$NAME"/Documents`,
    "remove-home": ['rm -rf "$BUILD_DIR"/*', 'rm -rf "$1"/*', 'rm -rf ~/"$NAME"'],
    "remove-project": ['cd "$WORK" && rm -rf *'],
    pass: [
      ...lines`
      rm -rf node_modules dist tool run.log missing
      rm -rf clean README.md
      rm -rf scratch new.txt ~/made
      rm -rf ~/.cache/x ~/.local/bin/tool ../clone ../tidy
      rm dist/link .env.fresh .git/index.lock
      rm uploads
      docker rm uploads
      cp -n .env.example .env
      cp .env.example .env.new
      cp .env .env.bak && cp .env.example .env
      mv uploads/* docs/ && rm -r uploads
      echo A=1 >> .env
      grep -v MORE .env > tmp && mv tmp .env
      cat > .env <<EOF⏎KEY=1⏎MORE=2⏎NEW=3⏎EOF
      echo x > README.md 2> new.txt
      OUT=dist; rm -rf "$OUT"/*
      set -eu; rm -rf "$OUT"/*
      [ -n "$OUT" ] && rm -rf "$OUT"/*
      D=$(mktemp -d); rm -rf "$D"/*
      rm -rf "$OUT" "$OUT/build"`,
      'rm -rf "${OUT:?}"/*',
      `rm -rf ${box.dir}/temp`,
    ],
  });
  assert.match(await reason("rm -r docs"), /lose the untracked file "docs\/journeys\/j.md"/);
  assert.match(await reason("rm -rf ../other"), /lose the unpushed commits of "~\/dev\/other"/);
  assert.match(await reason('rm -rf "$OUT"/*'), /if \$OUT is empty/);
});

test("a file tool may rewrite a file, but not wipe out its only copy", async (box) => {
  const { app, judge, place } = livedIn(box);
  const write = async (file_path, content) => (await judge("Write", { file_path, content }))?.rule;
  for (const path of [".env", "docs/journeys/j.md", "src/a.ts", "~/.zshrc"]) {
    assert.equal(await write(path, "KEY=1\n"), "hard-limits: only-copy", path);
  }
  for (const path of ["README.md", "new.txt", "missing", "tool"]) assert.equal(await write(path, "x"), undefined, path);
  assert.equal(await write("docs/journeys/j.md", "1\n2\nthree\n4\n"), undefined);
  assert.equal(await judge("Edit", { file_path: ".env", old_string: "1", new_string: "2" }), undefined);
  writeTree(app, { "src/a.ts": "the agent's edit\n" });
  assert.equal(await write("src/a.ts", "x"), undefined);

  place.since = Date.now() + 1000;
  assert.equal(await write("new.txt", "x"), "hard-limits: only-copy");
});

test("databases, volumes, infrastructure and disks are asked about", async (box) => {
  const { expect, judge } = livedIn(box);
  await expect({
    "drop-database": lines`
      dropdb app
      npx prisma migrate reset --force
      pnpm prisma db push --force-reset
      php artisan migrate:fresh --seed
      bin/rails db:drop
      python manage.py flush
      docker compose exec -T db psql -U app -c 'DROP DATABASE app'
      ssh host "cd app && redis-cli FLUSHALL"
      mysql app <<EOF⏎TRUNCATE TABLE users;⏎EOF
      sqlite3 dev.db "delete from users"`,
    "delete-volumes": lines`
      docker compose down -v
      docker-compose -f a.yml down --remove-orphans --volumes
      docker system prune -af --volumes
      docker volume rm data
      kubectl -n app delete pvc data`,
    "destroy-infrastructure": lines`
      terraform -chdir=prod destroy -auto-approve
      tofu apply -destroy
      aws s3 rm s3://bucket --recursive
      gcloud sql instances delete main
      gh repo delete a/b --yes`,
    "erase-disk": ["sudo mkfs.ext4 /dev/sdb1", "dd if=a.iso of=/dev/disk2", "diskutil eraseDisk APFS A disk2"],
    pass: lines`
      dropdb app_test
      RAILS_ENV=test rails db:reset
      php artisan migrate
      psql -c 'delete from users where id = 1'
      psql <<EOF⏎DELETE FROM users⏎WHERE id = 1;⏎EOF
      grep -r "DROP TABLE" migrations
      which dropdb
      docker compose down
      docker compose down && docker run -v a:b x
      docker volume ls
      kubectl delete pod x -n ns
      terraform plan -destroy
      aws s3 rm s3://bucket/file
      gh pr create --title "terraform destroy"
      mkfs.ext4 disk.img
      dd if=/dev/zero of=/dev/null`,
  });
  assert.equal((await judge("Bash", { command: "dropdb app" })).decision, "ask");
});

const tried = (box, cwd, ...args) => box.run(["hook", "test", ...args, "--json"], { cwd });
const ruleOf = async (...args) => JSON.parse((await tried(...args)).out).rule;

test("hook test says why a command passes, and a user's own rule holds whatever would be lost", async (box) => {
  const cwd = box.repo("app", { a: "a\n" });
  personal(box, { "config.yaml": "hooks: [hard-limits]\n" });
  const { out } = succeeded(await box.run(["hook", "test", "git reset --hard"], { cwd }));
  assert.match(out, /^pass\nIt meets hard-limits: reset-hard, but would lose nothing/);
  writeTree(cwd, { a: "edited in a repo that is new\n" });
  assert.equal(await ruleOf(box, cwd, "rm a"), "hard-limits: only-copy");
  box.git(cwd, "commit", "-qam", "Edit");
  personal(box, { "config.yaml": "hooks: [hard-limits]\nguard: { deny: [git reset --hard] }\n" });
  assert.equal(await ruleOf(box, cwd, "git reset --hard"), "deny: git reset --hard");
  assert.equal(await ruleOf(box, cwd, "rtk git reset --hard"), null);
  personal(box, { "config.yaml": "guard: { read_only: [Edit(a)] }\n" });
  failed(await box.run(["hook", "test", "ls"], { cwd }), 2, /under read_only: "a"/);
});

test("a call is stopped if git gives no quick answer", async (box) => {
  const cwd = box.repo("app", { a: "a\n" });
  personal(box, { "config.yaml": "hooks: [hard-limits]\n" });
  // Git waits for a writer when it opens a pipe.
  Deno.removeSync(join(cwd, ".git/index"));
  assert.ok(new Deno.Command("mkfifo", { args: [join(cwd, ".git/index")] }).outputSync().success);
  assert.match(JSON.parse((await tried(box, cwd, "git restore a")).out).reason, /git gave no quick answer/);
});

test("an agent must ask before it weakens the guard, and may still add a rule or a note", async (box) => {
  const cwd = box.repo("app");
  const team = join(box.dir, "team");
  writeTree(team, { "config.yaml": "guard: { deny: [touch x] }\n" });
  personal(box, { "config.yaml": `hooks: [hard-limits]\nsources: [{ name: team, url: ${team} }]\n` });
  await box.apply("--global", "--agents", "claude,codex");
  const asked = lines`
    sed -i /hard-limits/d ~/.config/ai-superpower/config.yaml
    python3 -c "open('~/.config/ai-superpower/config.yaml', 'w')"
    mv ~/.config/ai-superpower ~/.config/old
    rm ~/.local/state/ai-superpower/hooks/active.json
    rm -r ~/.claude/skills/ai-superpower-hooks
    echo {} > ~/.codex/hooks.json
    echo '{"disableAllHooks": true}' > .claude/settings.local.json
    ai-superpower --undo --global
    deno task apply undo --global
    deno run -A ../library/apply.ts disable hard-limits
    ~/.local/bin/ai-superpower guard allow
    ai-superpower remove team`;
  for (const command of [...asked, `chmod 0 ${box.library}/.ai/bin/hook`, `rm ${team}/config.yaml`]) {
    assert.equal(await ruleOf(box, cwd, command), "hard-limits: weaken-guard", command);
  }
  const free = lines`
    cat ~/.config/ai-superpower/config.yaml
    echo Be brief. > ~/.config/ai-superpower/rules/new.md
    echo '{"model": "x"}' > .claude/settings.local.json
    ai-superpower add --rule 'Be brief.'
    ai-superpower memory log 'A note'
    ai-superpower undo --global --dry-run
    ai-superpower disable helm`;
  for (const command of free) assert.equal(await ruleOf(box, cwd, command), null, command);
  assert.equal(await ruleOf(box, cwd, "--write", "~/.codex/rules/ai-superpower.rules"), "hard-limits: weaken-guard");
});
