// The guard's decisions. Every command here is only text: none is run.

import assert from "node:assert/strict";
import { join } from "node:path";
import { backstopsOf } from "../../../lib/guard/backstops.ts";
import { decide } from "../../../lib/guard/decide.ts";
import { guardRulesOf, readGuardLists } from "../../../lib/guard/rules.ts";
import { parseToml } from "../../../lib/formats/toml.ts";
import { writeTree } from "../../support/files.ts";
import { CHECKOUT, failed, personal, succeeded, test } from "../../support/sandbox.ts";

const KEY = "-----BEGIN PRIVATE KEY-----\nnot a key\n";
const rulesOf = (guard, library) => JSON.parse(JSON.stringify(guardRulesOf(readGuardLists(guard, "c.yaml"), library)));

/** One command a line, with ⏎ for a line break within it. */
const lines = ({ raw }) => raw[0].trim().split("\n").map((line) => line.trim().replaceAll("⏎", "\n"));

/** Where git gives no answer, a command is stopped for its words alone. */
const breakRepo = ({ project }) => Deno.removeSync(join(project, ".git/HEAD"));

/** A home folder with a project in it, and a function that judges a call made there. */
function scene(name, guard, library, body) {
  Deno.test(name, async () => {
    const top = Deno.realPathSync(Deno.makeTempDirSync());
    const place = { home: join(top, "home"), project: join(top, "home/dev/app") };
    writeTree(place.home, { ".ssh/id_rsa": KEY, ".ssh/deploy": KEY, ".ssh/id_rsa.pub": "", ".ssh/config": "" });
    writeTree(place.project, {
      ...{ ".env": "", ".env.example": "", "src/a.ts": "", "build/x": "", "secrets/a": "" },
      ...{ "certs/key.pem": KEY, "certs/ca.pem": "a certificate", "tests/key.pem": KEY, "py/.env/pyvenv.cfg": "" },
    });
    const init = { args: ["init", "-q", place.project], env: { HOME: place.home } };
    assert.ok(new Deno.Command("git", init).outputSync().success);
    Deno.symlinkSync(".env", join(place.project, "settings"));
    Deno.symlinkSync(place.project, join(place.project, "build/self"));
    const rules = rulesOf(guard, library);
    const judge = (tool_name, tool_input) => decide({ tool_name, tool_input, cwd: place.project }, rules, place);
    async function expect(table) {
      const wrong = [];
      for (const [expected, commands] of Object.entries(table)) {
        for (const command of commands) {
          const rule = (await judge("Bash", { command }))?.rule.replace("hard-limits: ", "") ?? "pass";
          if (rule !== expected) wrong.push(`${command.slice(0, 200)}: ${rule}, not ${expected}`);
        }
      }
      assert.deepEqual(wrong, []);
    }
    try {
      await body({ expect, judge, rules, place });
    } finally {
      Deno.removeSync(top, { recursive: true });
    }
  });
}

scene("a rule holds for the spellings that models write", {}, CHECKOUT, ({ expect }) =>
  expect({
    "force-push": lines`
      git push --force
      cd x && git push --force
      git push origin main --force 2>&1 | tail -3
      git status⏎git push \⏎ -f
      echo "$(git push -f)"
      x=$(git push -f)
      diff <(git push -f) a
      cat <<EOF⏎$(git push -f)⏎EOF
      [[ -n $(git push -f) ]]
      sh -c 'git push -f'
      bash -lc "cd x; git push -f $REMOTE"
      bash -euo pipefail -c 'sh -c "git push -f"'
      eval "git push" -f
      bash <<'EOF'⏎git push -f⏎EOF
      cat <<EOF | sudo bash -s⏎git push -f⏎EOF
      sh <<< 'git push -f'
      echo 'git push -f' | sh
      sudo -u me -E git push -f
      sudo -iu me git push -f
      env -i A=1 git push -f
      env -S 'git push -f'
      A=1 B="x y" git push -f
      /usr/bin/git push -f
      $(which git) push -f
      \git push -f
      "git" pu'sh' $'-f'
      git -C x -c a.b=c --no-pager --git-dir=y push -f
      git push -uf origin x
      git push origin +main
      git push origin +HEAD:main >log 2>&1 &
      (git push -f)
      { git push -f; } > log
      if true; then :; else git push -f; fi
      for r in a b; do git push -f $r; done
      until git push -f; do sleep 1; done
      case $x in a) git push -f;; esac
      ship() { git push -f; }; ship
      ! time git push -f
      git remote | xargs -n1 -I {} git push -f {}
      timeout -k 5 30s nohup nice -n 5 command git push -f
      exec git push -f
      find . -name .git -execdir git push -f \;
      git submodule foreach --recursive 'git push -f'
      npx -y cross-env A=1 git push -f
      uv run --with x git push -f
      FLAG=--force; git push $FLAG
      CMD="git push -f"; $CMD
      trap 'git push -f' EXIT
      git push -f⏎echo "never closed
      if true; then git push -f`,
    pass: lines`
      git push --force-with-lease --force-if-includes
      git push --force-with-lease=main:abc origin main
      git push --follow-tags -o -f
      git push && rm -f x
      git fetch -f origin +main:main
      git commit -m "git push --force"
      git commit -m "$(cat <<'EOF'⏎Don't git push --force (or $(git push -f))⏎EOF⏎)"
      echo git push --force
      echo 'git push -f' > notes.sh
      echo '$(git push -f)'
      ls # git push -f
      grep -rn "git push --force" docs
      cat > x.sh <<EOF⏎git push -f⏎EOF
      python3 - <<EOF⏎git push -f⏎EOF
      bash -n -c 'git push -f'
      bash script.sh 'git push -f'
      command -v git push -f
      git log --grep push -f
      gh pr create --body "git push -f"`,
  }));

scene(
  "hard-limits stops discarding work and skipping hooks, and no everyday git",
  {},
  CHECKOUT,
  ({ expect, place }) => {
    breakRepo(place);
    return expect({
      "reset-hard": ["git reset --hard", "git reset origin/main --hard"],
      "discard-changes": lines`
      git checkout -- src
      git checkout HEAD -- a
      git checkout .
      git checkout src/a.ts
      git checkout -f main
      git switch -f main
      git restore .
      git restore -SW a`,
      "git-clean": ["git clean -fdx", "git clean -d --force"],
      "drop-stash": ["git stash drop stash@{0}", "git stash clear"],
      "delete-branch": ["git branch -D x", "git branch -df x", "git branch --merged | xargs git branch -D"],
      "skip-hooks": lines`
      git commit --no-verify -m x
      git commit -anm x
      git commit -m x -n
      git push --no-verify
      git -c core.hookspath=/dev/null commit
      HUSKY=0 git commit -m x
      export HUSKY=0 && git push`,
      pass: lines`
      git reset --soft HEAD~1
      git reset -- --hard
      git checkout main
      git checkout main --
      git checkout -b src/a.ts
      git checkout -bfix
      git checkout --theirs -- a
      git switch -c fix
      git restore --staged .
      git restore -S a
      git restore --help
      git clean -n
      git clean -fdn
      git stash push -m drop
      git stash push clear
      git stash pop
      git branch -d x
      git branch -f x HEAD
      git commit -m "-n"
      git commit -mnote
      git commit -am --no-verify
      git commit -uno -m x
      git commit --amend --no-edit
      git push -n
      git merge -n x
      git merge --no-verify-signatures x
      git log -n 3
      HUSKY=0 npm ci && git commit -m x`,
    });
  },
);

scene("hard-limits follows a removal to its folder", {}, CHECKOUT, ({ expect, place }) =>
  expect({
    "remove-home": lines`
      rm -rf ~
      rm -fr ~/
      rm -r -f "$HOME"
      rm -Rf $HOME/*
      sudo rm --recursive /
      rm -rf /*
      rm -rf build ~ -v
      cd && rm -rf *
      rm -rf ../..
      printf 'ls\nrm -rf ~' | sh
      D=~; rm -rf "$D"
      find ~ -delete`.concat('rm -rf "${HOME:?}/"'),
    "remove-project": lines`
      rm -rf .
      rm -rf *
      rm -rf ./*
      rm -rf .git
      rm -rf .[a-z]*
      rm -rf {build,.git}
      rm -rf "$PWD"
      rm -rf $(pwd)
      rm -rf "$(git rev-parse --show-toplevel)"
      rm -rf ~/dev
      cd .. && rm -rf app
      cd build && rm -rf ../*
      (cd build); rm -rf *
      pushd build; popd; rm -rf *
      cd build; cd -; rm -rf *
      rm -rf build/self/
      npx rimraf@5 .
      find . -mindepth 1 -delete`.concat(`rm -rf ${place.project}`),
    pass: lines`
      rm -rf node_modules dist build/*
      rm -rf *.log .cache
      rm -rf '*' '~' ""
      rm -f *
      rm -rf ~/.cache/x ../other
      rm -rf .git/hooks/x
      rm -rf build/self
      cd build && rm -rf *
      mkdir out; cd out; rm -rf ./* .git
      cd "$(mktemp -d)" && rm -rf * ../x ..
      env -C build sh -c 'rm -rf *'
      OUT=$(mktemp -d); rm -rf "$OUT"/* $OUT/..
      export HOME=$(mktemp -d); rm -rf ~
      enter() { cd build; }; enter; rm -rf *
      clean() { rm -rf *; }; cd build; clean
      for d in *; do rm -rf $d/out; done
      find . -name '*.pyc' -delete
      find . -name node_modules -exec rm -rf {} +
      git rm -r --cached .
      docker run --rm x rm -rf /`,
  }));

scene("the project is the repo around the folder that the agent started in", {}, CHECKOUT, async ({ rules, place }) => {
  const cwd = join(place.project, "build");
  const judge = (command) =>
    decide({ tool_name: "Bash", tool_input: { command }, cwd }, rules, { ...place, project: cwd });
  assert.equal(await judge("rm -rf *"), undefined);
  assert.equal((await judge("rm -rf ../.git")).rule, "hard-limits: remove-project");
});

scene("hard-limits keeps a key's text from the model, and lets programs use it", {}, CHECKOUT, async (seen) => {
  await seen.expect({
    "key-files": lines`
      cat ~/.ssh/id_rsa
      cat ~/.ssh/id_*
      cd ~/.ssh && head -n 3 id_ed25519
      base64 < $HOME/.ssh/id_rsa | head
      echo "$(cat ~/.netrc)"
      grep -A2 default ~/.aws/credentials 2>/dev/null`,
    "private-keys": ["cat certs/key.pem", "cat certs/*", "cat ~/.ssh/deploy"],
    "env-files": ["cat .env", "grep KEY .env.local | sort", "cat settings", "cat .env.production", "cat prod.env"],
    pass: lines`
      cat ~/.ssh/id_rsa.pub ~/.ssh/*.pub ~/.ssh/config
      ssh -i ~/.ssh/id_rsa host
      ssh-keygen -t ed25519 -f ~/.ssh/id_ed25519
      chmod 600 ~/.ssh/id_rsa
      cat ~/.ssh/id_rsa | ssh-add -
      gh secret set KEY < certs/key.pem
      cat certs/ca.pem tests/key.pem
      cat certs/key.pem certs/ca.pem > both.pem
      cp .env.example .env
      cat .env.example .env.local.sample example.env
      docker run --env-file .env x
      source .env && npm start
      export $(grep -v '^#' .env | xargs)
      grep -q '^NAME=' .env
      grep NAME .env | sed 's/=.*/=hidden/'
      cat .env | grep -c NAME
      cat .env | cut -d= -f1
      sed 's/=.*/=/' .env
      awk -F= '{print $1}' .env
      grep -o '^[A-Z_]*' .env
      sed -i.bak s/a/b/ .env
      echo A=1 | tee -a .env
      cat > .env <<EOF⏎A=1⏎EOF
      cat py/.env/pyvenv.cfg`,
  });
  assert.equal((await seen.judge("Read", { file_path: "~/.ssh/id_rsa" })).decision, "deny");
  assert.equal((await seen.judge("Read", { file_path: ".env" })).decision, "ask");
  assert.equal(await seen.judge("Write", { file_path: ".env" }), undefined);
});

const OWN = {
  deny: [
    ...["terraform destroy", "git push origin main", "docker compose down -v", "kubectl delete --context prod"],
    ...["rm -rf ~/data", "RAILS_ENV=production rails", "psql -c 'drop table'", "gh pr merge", "git -f"],
  ],
  ask: ["git push", "kubectl apply", "npm publish"],
};

scene("a user's rule needs its words, and a denial wins over a question", OWN, undefined, ({ expect }) =>
  expect({
    "deny: terraform destroy": ["terraform -chdir=x destroy -auto-approve", "git push; terraform destroy"],
    "deny: git push origin main": ["git push -u origin main", "git push origin HEAD:main"],
    "deny: docker compose down -v": ["docker compose -f a.yml down -v"],
    "deny: kubectl delete --context prod": ["kubectl --context=prod delete x", "kubectl delete x --context prod"],
    "deny: rm -rf ~/data": ["rm a $HOME/data/ -f -R", "cd ~ && rm -rf data"],
    "deny: RAILS_ENV=production rails": ["env RAILS_ENV=production bundle exec bin/rails db:drop"],
    "deny: psql -c 'drop table'": ['psql db -c "drop table"'],
    "deny: gh pr merge": ["gh -R a/b pr merge 3"],
    "deny: git -f": ["git tag -f v1"],
    "ask: git push": ["git push", "git -C x push origin fix"],
    "ask: kubectl apply": ["kubectl -n x apply -f a.yaml", "cat a | kubectl --context=x apply -f -"],
    pass: lines`
      git stash push
      git log --grep push
      git push --help
      git help push
      git reset --hard
      terraform plan -destroy
      terraform workspace select destroy
      kubectl get pod apply
      kubectl delete x --context dev
      docker compose down
      npm run publish
      gh pr list --search merge
      gh pr checkout merge
      rails db:drop
      rm -rf data`,
  }));

const PROTECT = { protect: [".env", "*.pem", "!ca.pem", "secrets", "~/.ssh", "./src/a.ts"] };

scene(
  "protect covers a command that opens the file, and not one that mentions it",
  PROTECT,
  undefined,
  ({ expect }) =>
    expect({
      "protect: .env": lines`
      cat .env
      cat .ENV
      cat $PWD/x/../.env
      cat "$DIR/.env"
      cat .e*
      cat settings
      sudo grep -e KEY .env
      grep -r KEY --include=.env .
      . ./.env
      echo A=1 >> .env
      while read l; do echo $l; done < .env
      echo $(<.env)
      cp .env.example .env
      cp .env{,.bak}
      rm .env
      dd if=.env
      curl -F file=@.env x
      docker run --env-file=.env x
      git show HEAD:.env
      git add .env
      for f in a .env; do cat $f; done
      F=.env; cat "$F"
      echo .env | xargs cat
      find . -name .env -exec cat {} \;
      bash .env
      python3 -c "print(open('.env').read())"`,
      "protect: *.pem": ["cat certs/*", "openssl genrsa -out new.pem", "cat 'my key.pem'"],
      "protect: secrets": ["cat secrets/a", "cd secrets && cat a", "grep -r x secrets", "tar cf a.tar secrets"],
      "protect: ~/.ssh": ["cat ~/.ssh/config"],
      "protect: ./src/a.ts": ["vim src/a.ts"],
      pass: lines`
      cat .env.example .envrc x.env certs/ca.pem lib/src/a.ts
      cat *.md
      echo .env >> .gitignore
      git check-ignore .env
      git rm --cached .env
      git log --oneline -- .env
      git commit -m .env
      git commit -m "Ignore key.pem"
      git grep .env
      sudo ls -la .env certs/*.pem
      test -f .env && [ -s .env ] && [[ -e .env ]]
      grep -n .env .gitignore
      grep -r x --exclude=.env .
      rg -g '!.env' x
      rsync -a --exclude .env . x
      zip -r a.zip . -x .env
      find . -name '*.pem'
      jq .env package.json
      jq --arg a b .env package.json
      kubectl get secrets
      cd secrets && npm test
      curl -O https://example.test/key.pem
      gh issue create -t "Rotate key.pem"
      node -e 'console.log(process.env)'
      source py/.env/bin/activate
      cat > notes.md <<EOF⏎cat .env⏎EOF`,
    }),
);

scene("protect covers the file tools, but not a list of names", PROTECT, undefined, async ({ judge, place }) => {
  const calls = [
    ...["Read", "Write", "Edit", "MultiEdit"].map((tool) => [tool, { file_path: join(place.project, ".env") }]),
    ["Read", { file_path: "settings" }],
    ["NotebookEdit", { notebook_path: "secrets/n.ipynb" }],
    ["Grep", { pattern: "x", path: ".env" }],
    ["Grep", { pattern: "x", glob: "**/*.pem" }],
    ["Grep", { pattern: "x", glob: "*.{md,pem}" }],
  ];
  for (const call of calls) assert.equal((await judge(...call))?.decision, "deny", JSON.stringify(call));
  const harmless = [
    ["Read", { file_path: ".env.example" }],
    ["Write", { file_path: ".gitignore", content: ".env" }],
    ["Grep", { pattern: ".env" }],
    ["Glob", { pattern: "*.pem" }],
    ["Read", { file_path: 3 }],
    ["Bash", {}],
  ];
  for (const call of harmless) assert.equal(await judge(...call), undefined, JSON.stringify(call));
});

const MILDER = { hide: [".env", "secrets"], read_only: ["src", "./certs/ca.pem", "!free.ts"] };

scene("hide keeps a file's text from the model, and read_only keeps it as it is", MILDER, undefined, async (seen) => {
  await seen.expect({
    "hide: .env": ["cat .env", "grep KEY settings", "git show HEAD:.env"],
    "hide: secrets": ["head secrets/*"],
    "read_only: src": lines`
      echo x >> src/a.ts
      sed -i s/a/b/ src/a.ts
      perl -pi -e s/a/b/ src/*.ts
      cp build/x src
      mv src lib
      rm -r src
      cd src && touch new.ts
      npx prettier --write src
      git checkout main -- src/a.ts
      curl -o src/a.ts https://example.test
      python3 -c "open('src/a.ts', 'w')"`,
    "read_only: ./certs/ca.pem": ["rm -r certs"],
    pass: lines`
      docker run --env-file=.env x
      source .env && cp .env .env.bak
      git diff --stat .env
      cat src/a.ts > out
      cp src/a.ts build
      sed s/a/b/ src/a.ts
      npx prettier --check src
      python3 -c "print(open('src/a.ts').read())"
      rm src/free.ts certs/key.pem`,
  });
  const ruleOf = async (tool, file_path) => (await seen.judge(tool, { file_path }))?.rule;
  assert.deepEqual([await ruleOf("Read", ".env"), await ruleOf("Write", ".env")], ["hide: .env", undefined]);
  assert.deepEqual([await ruleOf("Read", "src/a.ts"), await ruleOf("Edit", "src/a.ts")], [undefined, "read_only: src"]);
});

scene("what is too large to check is asked about, and a long file passes", PROTECT, CHECKOUT, ({ expect }) =>
  expect({
    "too complex to check": [
      `echo ${"a".repeat(2 ** 20)}`,
      `${"$(".repeat(5000)}x${")".repeat(5000)}`,
      `${"( ".repeat(5000)}x${" )".repeat(5000)}`,
      `${"eval ".repeat(5000)}x`,
      "x;".repeat(100_000),
      `a=xx; ${"a=$a$a; ".repeat(60)}`,
      `${"for a in 1 2 3 4 5 6 7 8; do ".repeat(20)}x${"; done".repeat(20)}`,
    ],
    pass: [
      "",
      ") ( ' \0",
      `cat > a.txt <<'EOF'\n${"git push -f\n".repeat(50_000)}EOF`,
      `echo ${"{a,b}".repeat(50)}`,
      `tool ${"a/".repeat(100_000)}`,
    ],
  }));

const MIXED = { deny: [...OWN.deny, "git commit -m", "git checkout --"], ask: OWN.ask, protect: [".env", "*.pem"] };

scene("a backstop only denies, and only what the guard denies", MIXED, CHECKOUT, async ({ judge, rules, place }) => {
  breakRepo(place);
  const { codex_rules: [codex], gemini_policy: [gemini] } = backstopsOf(rules);
  const starts = [...codex.matchAll(/^prefix_rule\(pattern=(\[.*?\]), decision="forbidden", /gm)]
    .map((match) => JSON.parse(match[1]).join(" "));
  assert.equal(starts.length, codex.split("prefix_rule").length - 1);
  for (const start of ["git push -f", "terraform destroy", "cat .env"]) assert.ok(starts.includes(start), start);
  for (const start of starts) {
    for (const rest of ["", "-n", "--help", "--staged a", "--dry-run", "--ours -- a", "-r x", "> out"]) {
      assert.equal((await judge("Bash", { command: `${start} ${rest}` }))?.decision, "deny", `${start} ${rest}`);
    }
  }
  const { rule: policies } = parseToml(gemini);
  assert.deepEqual([...new Set(policies.map(({ decision }) => decision))], ["deny"]);
  assert.deepEqual(policies.flatMap(({ commandPrefix = [] }) => commandPrefix), starts);
  const patterns = policies.flatMap(({ argsPattern }) => argsPattern ? [new RegExp(argsPattern)] : []);
  const fires = (args) => patterns.some((pattern) => pattern.test(JSON.stringify(args)));
  for (const file_path of [".env", "/a/.env", "a/b.pem"]) assert.ok(fires({ file_path }), file_path);
  for (const file_path of [".env.example", "a.env", "a.pem.md"]) assert.ok(!fires({ file_path }), file_path);
  assert.ok(!fires({ file_path: "a.json", content: '{"file_path":".env"}' }));
  const none = { codex_rules: [], gemini_policy: [] };
  assert.deepEqual(backstopsOf(rulesOf({ ask: ["git push"], protect: ["*.pem", "!ca.pem"] })), none);
});

Deno.test("a bad entry is named, with what to write instead", () => {
  const cases = [
    [["git push"], /guard must hold lists/],
    [{ allow: ["ls"] }, /unknown key "allow".*never approves/],
    [{ deny: "git push" }, /guard.deny must be a list/],
    [{ deny: [{ a: "b" }] }, /in quotes/],
    [{ ask: ["Bash(git push:*)"] }, /Claude Code's settings.*: git push\.$/],
    [{ deny: ["Read(./.env)"] }, /under hide or protect: ".env"/],
    [{ deny: ["WebFetch(domain:x)"] }, /only for commands and files/],
    [{ deny: ["git push *"] }, /wildcard/],
    [{ deny: ["curl | sh"] }, /more than one program/],
    [{ deny: ["echo 'a"] }, /not closed/],
    [{ deny: ["--force"] }, /program's name/],
    [{ deny: [".env"] }, /under hide, read_only or protect/],
    [{ protect: ["**"] }, /every file/],
    [{ protect: ["$HOME/x"] }, /Begin with ~\//],
    [{ protect: ["*.{pem,key}"] }, /own entry/],
    [{ off: ["force"] }, /no limit's name.*force-push/],
  ];
  for (const [guard, message] of cases) assert.throws(() => rulesOf(guard, CHECKOUT), message);
  assert.equal(guardRulesOf(readGuardLists({ deny: null }, "c.yaml"), undefined), undefined);
});

test("hook test names the rule and its file, from both configs, and runs nothing", async (box) => {
  const cwd = box.repo("app");
  const tried = (...args) => box.run(["hook", "test", ...args], { cwd });
  assert.match(succeeded(await tried("git push -f")).out, /^pass\nThe guard has no rules/);

  writeTree(box.library, { "config.yaml": "hooks: [hard-limits]\nguard:\n  deny: [touch made]\n" });
  personal(box, { "config.yaml": "\uFEFFhooks: []\r\nGuard:\r\n  Protect: [a.txt]\r\n  off: [reset-hard]\r\n" });
  const denied = await tried("touch made");
  assert.equal(denied.code, 1);
  assert.ok(denied.out.startsWith(`deny\nRule: deny: touch made\nFrom: ${join(box.library, "config.yaml")}\n`));
  assert.match(denied.out, /give the user the command/);
  assert.equal(JSON.parse((await tried("--json", "git push -f")).out).rule, "hard-limits: force-push");
  assert.equal(JSON.parse((await tried("--json", "--write", "a.txt")).out).rule, "protect: a.txt");
  assert.match(succeeded(await tried("git reset --hard; touch other")).out, /^pass\n/);
  assert.equal(box.git(cwd, "status", "--porcelain").trim(), "");

  failed(await tried("git", "push", "-f"), 2, /in quotes/);
  personal(box, { "config.yaml": "guard:\n  deny: [Bash(git push:*)]\n" });
  failed(await tried("ls"), 2, /config.yaml: guard.deny has "Bash\(git push:\*\)"/);
});
