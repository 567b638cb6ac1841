// Draws a terminal's text as an SVG picture, with the colours that ai-superpower prints.

type Span = { text: string; look: string };

/** The SVG attributes for each colour code. Code 0 ends a colour. */
const LOOKS: Record<string, string> = {
  0: "",
  1: ' font-weight="bold" fill="#ffffff"',
  2: ' fill="#9198a1"',
  31: ' fill="#ff7b72"',
  32: ' fill="#56d364"',
  33: ' fill="#e3b341"',
};
const FONTS = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace";
const FONT_SIZE = 14;
const COLUMN_WIDTH = 8.5;
const LINE_HEIGHT = 19;
const MARGIN = 18;
const CLEAR_LINE = "\r\x1b[K";

function xmlText(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** A slow run shows its progress, and then wipes it. */
function whatStaysOf(line: string): string {
  return line.split(CLEAR_LINE).at(-1)!;
}

function spansOf(line: string): Span[] {
  const [plain, ...coloured] = line.split("\x1b[");
  const spans = coloured.map((part) => {
    const [, code, text] = part.match(/^(\d+)m(.*)$/) ?? [];
    if (!(code in LOOKS)) throw new Error(`Can't draw the terminal code in ${JSON.stringify(line)}. Add it to LOOKS.`);
    return { text, look: LOOKS[code] };
  });
  return [{ text: plain, look: "" }, ...spans].filter(({ text }) => text !== "");
}

function columnsOf(spans: Span[]): number {
  return [...spans.map(({ text }) => text).join("")].length;
}

function drawLine(spans: Span[], index: number): string {
  const parts = spans.map(({ text, look }) => `<tspan${look}>${xmlText(text)}</tspan>`);
  const baseline = MARGIN + FONT_SIZE + index * LINE_HEIGHT;
  return `<text x="${MARGIN}" y="${baseline}" xml:space="preserve">${parts.join("")}</text>`;
}

/** The picture is as wide as the longest line, and brings its own background, so it suits a light or a dark page. */
export function terminalSvg(title: string, screen: string): string {
  const lines = screen.trimEnd().split(/\r?\n/).map(whatStaysOf).map(spansOf);
  const width = Math.ceil(Math.max(...lines.map(columnsOf)) * COLUMN_WIDTH) + 2 * MARGIN;
  const height = lines.length * LINE_HEIGHT + 2 * MARGIN;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    `<title>${xmlText(title)}</title>`,
    `<rect width="${width}" height="${height}" rx="8" fill="#151b23"/>`,
    `<g font-family="${FONTS}" font-size="${FONT_SIZE}" fill="#d1d7e0">`,
    ...lines.map(drawLine),
    "</g>",
    "</svg>\n",
  ].join("\n");
}
