// Preloaded into the product: lists each path and variable that it reads, with the call, in the file SPY_LOG.

const log = Deno.env.get("SPY_LOG");
const calls = [];

function watch(owner, name) {
  const real = owner[name];
  owner[name] = (subject, ...rest) => {
    calls.push([name, String(subject)]);
    return real(subject, ...rest);
  };
}

const READERS = ["lstat", "stat", "open", "readFile", "readTextFile", "readDir", "readLink", "realPath"];
for (const name of READERS) watch(Deno, `${name}Sync`);
watch(Deno.env, "get");
addEventListener("unload", () => Deno.writeTextFileSync(log, JSON.stringify(calls)));
