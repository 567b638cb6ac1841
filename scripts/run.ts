/** Runs a command in `cwd` and returns its output. A failure throws, with what the command said. */
export function run(cwd: string, command: string, ...args: string[]): string {
  const { success, stdout, stderr } = new Deno.Command(command, { args, cwd }).outputSync();
  const text = (bytes: Uint8Array): string => new TextDecoder().decode(bytes).trim();
  if (!success) throw new Error(`\`${command} ${args[0]}\` failed: ${text(stderr)}`);
  return text(stdout);
}
