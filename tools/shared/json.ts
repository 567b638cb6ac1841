// What a tool prints with --json.

/** The data without the fields of these names, at any depth. They serve the text, and are promised to nobody. */
export function withoutFields(data: object, names: string[]): unknown {
  return JSON.parse(JSON.stringify(data, (name, value) => names.includes(name) ? undefined : value));
}
