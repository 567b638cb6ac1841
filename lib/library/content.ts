// What agents are to get in every project: the always-on text in one part for each layer, the guides and the workflows.

import { basename, join } from "node:path";
import { kindAt, printable } from "../../apply.ts";
import { bodyOf } from "../formats/front-matter.ts";
import { libraryConfig } from "./config.ts";
import { type Instruction, type Items, joined, readItems, readSource, ROOT_FILE } from "./items.ts";
import { isForAll, type Layer, libraryLayer, type Place } from "./layers.ts";
import { type Destinations, routeTable, withoutProofLine, withRoutesMended } from "./routes.ts";

/** Its `text` is as agents get it. `isLive` says that this is the file as it was saved, so that a link will do. */
export type AlwaysOnFile = Instruction & { isLive: boolean };

/**
 * The always-on text of one layer. The `heading` tells a model whose text follows, and is empty if there is no other
 * text to tell it from. `routes` is a table for the layer's guides that no always-on file names.
 */
export type Part = { layer: Layer; heading: string; files: AlwaysOnFile[]; routes: string };

export type Content = Omit<Items, "rules"> & {
  /** False with `disable: [library]`. */
  hasLibrary: boolean;
  /** The files of all parts. */
  alwaysOn: AlwaysOnFile[];
  /** In the order of the layers. The first has the root instructions, whichever layer those come from. */
  parts: Part[];
};

export const PROOF_LINE = "proof-line";

/** The library's own files are named through .ai, which is the same in every project and on every machine. */
const routeTo = ({ layer, file, path }: Pick<Instruction, "layer" | "file" | "path">): string =>
  layer.isBehindLink ? `.ai/${file}` : path;

function destinationsOf({ guides, workflows, deadRoutes }: Items): Destinations {
  const destinations: Destinations = new Map(deadRoutes.map((file) => [file.toLowerCase(), null]));
  for (const guide of guides) destinations.set(guide.file.toLowerCase(), routeTo(guide));
  for (const workflow of workflows) {
    destinations.set(`workflows/${workflow.name}/SKILL.md`.toLowerCase(), `${routeTo(workflow)}/SKILL.md`);
  }
  return destinations;
}

function asAgentsGetIt(source: Instruction, destinations: Destinations, keepsProofLine: boolean): AlwaysOnFile {
  const routed = withRoutesMended(source.text, destinations);
  const text = keepsProofLine ? routed : withoutProofLine(routed);
  return { ...source, text, isLive: text === source.text && source.encoding.startsWith("utf-8") };
}

/** The name under which the home folder's wiring has an always-on file. */
export const sourceNameOf = ({ file }: Instruction): string => file === ROOT_FILE ? "00-root" : basename(file, ".md");

/** A table of routes for the guides that none of `sources` names. */
function missingRoutes(guides: Instruction[], sources: Instruction[]): string {
  const texts = sources.map(({ text }) => text.toLowerCase());
  const unnamed = guides.filter(({ file }) => !texts.some((text) => text.includes(file.toLowerCase())));
  return routeTable(unnamed.map((guide) => [guide, routeTo(guide)]));
}

function headingOf({ heading, path, filePrefix }: Layer): string {
  const files = `each file in ${printable(path)}/ or named \`${filePrefix}*\``;
  return `# ${heading}\n\nThese are ${files}, and the text below up to any other file.`;
}

/** It reads those of the layers that are for all projects. The first is the library. */
export function readContent(allLayers: Layer[]): Content {
  const layers = allLayers.filter(isForAll);
  const [library] = layers;
  const { rules, ...items } = readItems(layers);
  const destinations = destinationsOf({ rules, ...items });
  const hasRoot = (layer: Layer): boolean => !layer.sourceName && kindAt(join(layer.source, ROOT_FILE)) !== "absent";
  const rootLayer = layers.findLast(hasRoot) ?? library;
  const sources = rootLayer.isOff ? rules : [readSource(rootLayer, ROOT_FILE), ...rules];
  const keepsProofLine = !library.disable.includes(PROOF_LINE);
  const alwaysOn = sources.map((source) => asAgentsGetIt(source, destinations, keepsProofLine));

  const hasSeveral = layers.filter(({ isOff }) => !isOff).length > 1;
  const parts = layers.map((layer): Part => {
    const belongs = (source: Instruction): boolean => layer === (source.file === ROOT_FILE ? library : source.layer);
    const part = {
      layer,
      files: alwaysOn.filter(belongs),
      routes: missingRoutes(items.guides.filter(belongs), sources),
    };
    const needsHeading = layer.heading !== undefined && (hasSeveral || layer.isShared) && textOf(part) !== "";
    return { ...part, heading: needsHeading ? headingOf(layer) : "" };
  });
  return { ...items, hasLibrary: !library.isOff, alwaysOn: parts.flatMap(({ files }) => files), parts };
}

/** A heading, or a line such as "Never:". */
const OPENS_SECTION = /^#+ |:\**$/m;
const TOP_HEADING = /^##? /;

/**
 * In one text, a file with no heading would continue the last section before it, which may be "Never". The library's
 * files are written to follow each other, and its part has no heading of its own.
 */
function textOf({ layer, files, routes }: Omit<Part, "heading">): string {
  const pieces: { text: string }[] = [];
  let isInSection = false;
  for (const file of files) {
    const body = bodyOf(file.text);
    if (isInSection && body !== "" && !TOP_HEADING.test(body)) pieces.push({ text: "# More rules" });
    if (layer.heading !== undefined && body !== "") isInSection = OPENS_SECTION.test(body);
    pieces.push(file);
  }
  return joined([...pieces, { text: routes }]);
}

/** Some parts in a row, each under its heading. */
export function textOfParts(parts: Part[]): string {
  return parts.flatMap((part) => [part.heading, textOf(part)]).filter(Boolean).join("\n\n");
}

/** `note` ends the library's part. */
export function alwaysOnText({ hasLibrary, parts: [library, ...others] }: Content, note: string = ""): string {
  const texts = [textOf(library), hasLibrary ? note : "", textOfParts(others)];
  return texts.map((text) => text.trim()).filter(Boolean).join("\n\n");
}

/** The always-on text of the library alone, as its generated files hold it. Nothing personal is in it. */
export function committedText(library: Place): string {
  const { disable } = libraryConfig(library.source, []);
  return alwaysOnText(readContent([libraryLayer(library, disable)]));
}
