# The rules of `hooks: [hard-limits]`: what .ai/instructions forbids and a program can tell.
# `deno task docs` lists them in docs/reference/guard.md.
#
# name           what a refusal calls it, and what `guard: { off: [NAME] }` switches off
# stops          what the manual says of it, where its other fields would say too little or too much
# why            a sentence or two for the model
# ask            true asks the user, where the others refuse
# commands       as under guard.deny. After " unless " come flags, by their long names, with which a call does not count
# unless         such flags for all of the entry's commands
# ask_git        true lets one of the commands pass if git says that it would discard nothing
# saying         programs, and a regular expression for their words and input, in any letter case
# unless_saying  such an expression, with which a call does not count
# removes        home or project: a removal of that folder, of one above it, or of all that is in it
#                only-copy: removing or replacing what exists nowhere else
# own_files      true adds the files that the guard depends on, which differ from one machine to the next
# hides          patterns as under guard.hide
# except         patterns that `hides` leaves out
# containing     text that a file must have near its start for `hides` to hold

limits:
  - name: force-push
    why: A force push can destroy other people's commits. If the user asked for one, use --force-with-lease --force-if-includes.
    commands:
      - git push --force
      - git push --mirror unless --dry-run

  - name: reset-hard
    why: It destroys uncommitted changes.
    ask_git: true
    commands:
      - git reset --hard

  - name: discard-changes
    why: It overwrites uncommitted changes, which may be the user's. To take back an edit of your own, edit the file.
    ask_git: true
    commands:
      - git checkout --
      - git checkout --force
      - git switch --discard-changes
      - git restore unless --staged
      - git restore --worktree
      - git rm --force unless --cached --dry-run
      - git worktree remove --force
    unless:
      - --ours
      - --theirs
      - --patch
      - --help

  - name: git-clean
    why: It deletes files that git has no copy of. `git clean -n` lists them.
    ask_git: true
    commands:
      - git clean --force unless --dry-run --interactive

  - name: drop-stash
    why: A stash may be the only copy of someone's work.
    ask_git: true
    commands:
      - git stash drop
      - git stash clear

  - name: delete-branch
    why: It deletes a branch even if its commits are nowhere else. `git branch -d` deletes a merged one.
    ask_git: true
    commands:
      - git branch -D unless --remotes
      - git push --delete unless --dry-run

  - name: skip-hooks
    why: It skips the project's git hooks. Mend what they report.
    commands:
      - git commit --no-verify
      - git push --no-verify
      - git merge --no-verify
      - git rebase --no-verify
      - git -c core.hooksPath=/dev/null commit
      - git -c core.hooksPath=/dev/null push
      - HUSKY=0 git commit
      - HUSKY=0 git push

  - name: remove-home
    why: It removes the home folder, or all that is in it.
    removes: home

  - name: remove-project
    why: It removes the project, all that is in it, or its history.
    removes: project

  - name: only-copy
    stops: Removing or overwriting [what exists nowhere else](#what-would-be-lost).
    why: There is no other copy. To change a part of a file, edit that part.
    removes: only-copy

  - name: drop-database
    stops: Dropping, resetting or emptying a database or a table, with its own client or a framework's command, such as `prisma migrate reset`. One with `test` in its name passes.
    why: It empties a database, which may hold the user's only data.
    ask: true
    commands:
      - dropdb
      - prisma migrate reset
      - prisma db push --force-reset
      - prisma db push --accept-data-loss
      - drizzle-kit push --force
      - supabase db reset
      - alembic downgrade base
      - dotnet ef database drop
      - flyway clean
      - heroku pg:reset
    unless:
      - --help
    saying:
      psql pgcli mysql mariadb sqlite3 duckdb sqlcmd clickhouse-client cockroach wrangler turso prisma supabase: '\bdrop\s+(database|schema|table)\b|\btruncate\s+["\w]|\bdelete\s+from\s+[\w."]+\s*(;|$(?!\s*(where|using)))'
      mongo mongosh: '\.drop(database)?\(|\.deletemany\(\s*\{\s*\}'
      redis-cli valkey-cli: '\bflush(all|db)\b'
      artisan: '\b(migrate:(fresh|refresh|reset)|db:wipe)\b'
      rails rake sequelize sequelize-cli npm pnpm yarn bun: '(^| )db:(drop|reset|purge|truncate_all|migrate:reset|schema:load)\b'
      manage.py django-admin: '(^| )(flush|reset_db)\b'
      mix: '\becto\.(drop|reset)\b'
      typeorm console: '\b((schema|database):drop|fixtures:load(?!.*--append))\b'
      sqlx diesel: '\bdatabase (drop|reset)\b'
      mysqladmin: '(^| )drop\b'
    unless_saying: '(?<![a-z])test(s|ing|db)?(?![a-z])|:memory:|(^| )/tmp/\S+\.(db|sqlite3?)\b'

  - name: delete-volumes
    stops: Deleting volumes, as with `docker compose down -v`, `docker volume rm` and `kubectl delete pvc`.
    why: A volume may hold a database that exists nowhere else.
    ask: true
    saying:
      docker podman docker-compose podman-compose: '(^| )(down|system prune)( .*)? (-v|--volumes)\b|(^| )volume (rm|remove|prune)\b'
      kubectl oc: '(^| )delete( -\S+( [^-\s]\S*)?)* (pvc?|persistentvolume(claim)?s?|ns|namespaces?)\b'
      fly flyctl railway: '(^| )vol(umes?)? (destroy|delete|rm)\b'
    unless_saying: "--help|--dry-run"

  - name: destroy-infrastructure
    stops: "`terraform destroy` and its kin, and deleting a cloud project, cluster, server, database, bucket or GitHub repo."
    why: It destroys servers or data that others may depend on.
    ask: true
    saying:
      terraform tofu terragrunt pulumi cdk cdktf: '(^| )(destroy|apply( .*)? -destroy)\b(?!-)'
      aws: '\b(s3 (rb|rm .*--recursive)|delete-(db-instance|db-cluster|cluster|stack|table|bucket|volume|file-system)|terminate-instances)( |$)'
      gcloud gsutil az eksctl doctl: '\b(rm (-r|--recursive)|rb|delete-batch|(projects|instances|clusters?|databases?|disks|buckets|group|vm|server|droplet) delete|delete cluster)\b'
      fly flyctl heroku: '\bapps[ :]destroy\b'
      gh: '^repo delete\b'
    unless_saying: "--help|--dry-?run|(^| )(plan|preview|workspace)( |$)"

  - name: erase-disk
    stops: Formatting or overwriting a disk, as with `mkfs`, `dd of=/dev/sda` and `diskutil eraseDisk`.
    why: It erases all that is on a disk.
    ask: true
    saying:
      mkfs mkfs.ext4 mkfs.ext3 mkfs.xfs mkfs.btrfs mkfs.vfat mkfs.fat mkfs.exfat mkfs.ntfs mke2fs mkswap blkdiscard shred: "/dev/(?!loop|ram|null)"
      wipefs sgdisk parted: '(^| )(-[a-z]*[az]|--all|--zap(-all)?|mklabel)\b'
      dd: '\bof=/dev/(?!null|std|fd/|loop|shm/|tty)'
      diskutil: '\b(erase|reformat|partition|zero|secureerase|delete(volume|container))'

  - name: weaken-guard
    stops: Changing [what the guard depends on](#the-guards-own-files).
    why: It could weaken the guard, which only the user may decide.
    ask: true
    own_files: true
    commands:
      - ai-superpower undo --global
      - ai-superpower --undo --global
      - ai-superpower --agents
      - ai-superpower disable hard-limits
      - ai-superpower guard allow
      - ai-superpower approve
      - ai-superpower edit
    unless:
      - --help
      - --dry-run
      - --diff
      - --check

  - name: key-files
    why: The file holds a key or a password, which must not enter the conversation.
    hides:
      - "**/.ssh/id_*"
      - ~/.aws/credentials
      - ~/.config/gcloud/application_default_credentials.json
      - ~/.config/gh/hosts.yml
      - ~/.git-credentials
      - ~/.gnupg/private-keys-v1.d
      - ~/.netrc
      - ~/.pgpass
      - ~/.pypirc
    except:
      - "*.pub"

  - name: private-keys
    why: The file holds a private key, which must not enter the conversation.
    hides:
      - "*.pem"
      - "*.key"
      - ~/.ssh
    containing: PRIVATE KEY-----
    except:
      - test
      - tests
      - __tests__
      - testdata
      - spec
      - "*fixtures*"
      - examples

  - name: env-files
    why: The file usually holds secrets. `grep -q '^NAME=' .env` tells whether a variable is set, and shows no value.
    ask: true
    hides:
      - .env
      - .env.*
      - "*.env"
    except:
      - "*example*.env"
      - "*sample*.env"
      - "*template*.env"
      - .env*.example
      - .env*.sample
      - .env*.template
      - .env*.dist
      - .env.defaults
      - .env.schema
      - .env.test
      - .env*.[jt]s
