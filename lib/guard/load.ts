// Loads a module of the hook program only when it is needed.

/**
 * Before it starts a program, Deno reads every module that an `import("...")` names. That would be most of the project,
 * for each call of a tool. It can't follow a path that is put together here.
 */
export function load<Module>(meta: ImportMeta, path: string): Promise<Module> {
  return import(new URL(path, meta.url).href);
}
