# The rules of `hooks: [hard-limits]`: what .ai/instructions forbids and a program can tell.
# `deno task docs` lists them in docs/reference/guard.md.
#
# name        what a refusal calls it, and what `guard: { off: [NAME] }` switches off
# why         a sentence or two for the model
# ask         true asks the user, where the others refuse
# commands    as under guard.deny. After " unless " come flags, by their long names, with which a call does not count
# unless      such flags for all of the entry's commands
# removes     home or project: a removal of that folder, of one above it, or of all that is in it
# hides       patterns as under guard.protect, of files whose text is not shown. Programs may still use and write them
# except      patterns that `hides` leaves out
# containing  text that a file must have near its start for `hides` to hold

limits:
  - name: force-push
    why: A force push can destroy other people's commits. If the user asked for one, use --force-with-lease --force-if-includes.
    commands:
      - git push --force

  - name: reset-hard
    why: It destroys uncommitted changes.
    commands:
      - git reset --hard

  - name: discard-changes
    why: It overwrites uncommitted changes, which may be the user's. To take back an edit of your own, edit the file.
    commands:
      - git checkout --
      - git checkout --force
      - git switch --discard-changes
      - git restore unless --staged
      - git restore --worktree
    unless:
      - --ours
      - --theirs
      - --patch
      - --help

  - name: git-clean
    why: It deletes files that git has no copy of. `git clean -n` lists them.
    commands:
      - git clean --force unless --dry-run --interactive

  - name: drop-stash
    why: A stash may be the only copy of someone's work.
    commands:
      - git stash drop
      - git stash clear

  - name: delete-branch
    why: It deletes a branch even if its commits are nowhere else. `git branch -d` deletes a merged one.
    commands:
      - git branch -D unless --remotes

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
      - .env.local
      - .env.*.local
