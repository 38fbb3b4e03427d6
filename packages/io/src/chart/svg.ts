export type Point = readonly [number, number];
export type Attributes = Readonly<Record<string, string | number | undefined>>;

export const INK = "#222";
export const GRID = "#e4e4e4";
export const FONT_SIZE = 13;

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
};

/** XML has no way to write control characters or half a surrogate pair, so they become spaces. */
const escaped = (raw: string): string =>
  raw.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ").replace(/[&<>"]/g, (mark) => ENTITIES[mark]);

const short = (pixels: number): string => `${Number(pixels.toFixed(2))}`;

/** `content` is markup already. */
export function element(name: string, attributes: Attributes, content = ""): string {
  const pairs = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined
      ? []
      : ` ${key}="${typeof value === "number" ? short(value) : escaped(value)}"`,
  );
  return `<${name}${pairs.join("")}${content ? `>${content}</${name}>` : "/>"}\n`;
}

/** Text centred on a point, unless the attributes anchor it otherwise. */
export const text = (words: string, [x, y]: Point, attributes: Attributes = {}): string =>
  element("text", { x, y, dy: "0.35em", "text-anchor": "middle", ...attributes }, escaped(words));

export const turned = (degrees: number, [x, y]: Point): string =>
  `rotate(${degrees} ${short(x)} ${short(y)})`;

/** An upper estimate, since the font is the viewer's. */
export const textWidth = (words: string): number => 0.62 * FONT_SIZE * [...words].length;

export const isDrawable = ([x, y]: Point): boolean => Number.isFinite(x + y);

/** A polyline that breaks at each point that is not finite. */
export function path(points: readonly Point[], attributes: Attributes, closed = false): string {
  const moves = points.map((point, i) =>
    isDrawable(point)
      ? `${i > 0 && isDrawable(points[i - 1]) ? "L" : "M"}${point.map(short).join(" ")}`
      : "",
  );
  const d = moves.join("");
  return d && element("path", { d: closed ? `${d}Z` : d, fill: "none", ...attributes });
}

export function page([width, height]: Point, title: string | undefined, body: string): string {
  const heading = title ? text(title, [width / 2, 24], { "font-size": 16 }) : "";
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    width,
    height,
    viewBox: `0 0 ${short(width)} ${short(height)}`,
    "font-family": "Helvetica, Arial, 'DejaVu Sans', sans-serif",
    "font-size": FONT_SIZE,
    "stroke-linejoin": "round",
    fill: INK,
  };
  const name = title ? element("title", {}, escaped(title)) : "";
  const paper = element("rect", { width, height, fill: "white" });
  return element("svg", attributes, `\n${name}${paper}${heading}${body}`);
}
