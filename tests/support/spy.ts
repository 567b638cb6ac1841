// Preloaded into the product: lists each path and variable that it reads, with the call, in the file SPY_LOG.
// Opening the path SPY_FAIL fails as on a faulty disk.

const [log, faulty] = ["SPY_LOG", "SPY_FAIL"].map((name) => Deno.env.get(name));
const calls = [];

function watch(owner, name) {
  const real = owner[name];
  owner[name] = (subject, ...rest) => {
    calls.push([name, String(subject)]);
    if (name === "openSync" && subject === faulty) throw new Error("Input/output error (os error 5)");
    return real(subject, ...rest);
  };
}

const READERS = ["lstat", "stat", "open", "readFile", "readTextFile", "readDir", "readLink", "realPath"];
for (const name of READERS) watch(Deno, `${name}Sync`);
watch(Deno.env, "get");
addEventListener("unload", () => Deno.writeTextFileSync(log, JSON.stringify(calls)));
