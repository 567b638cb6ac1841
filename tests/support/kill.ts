// Preloaded into the product: sends it a real SIGKILL at its KILL_AT-th write, halfway through if that is a file.

let left = Number(Deno.env.get("KILL_AT"));

for (const name of ["writeFileSync", "renameSync", "symlinkSync", "mkdirSync", "removeSync"]) {
  const real = Deno[name];
  Deno[name] = (...args) => {
    if (--left > 0) return real(...args);
    if (name === "writeFileSync") real(args[0], args[1].subarray(0, args[1].length >> 1), args[2]);
    Deno.kill(Deno.pid, "SIGKILL");
    while (true);
  };
}
