// The setup sheet as one page that needs nothing else, laid out for paper.

import { formatMeasure } from "@manyview/features";
import { directionInWords } from "@manyview/geometry";
import type { OutsideThread, Plan, PlannedFeature, Setup } from "@manyview/part";
import { BALLOON_RADIUS, balloonsFor } from "./balloons.ts";
import type { Picture } from "./picture.ts";

/** Markup. All else that goes into a page is text, and is escaped. */
class Markup {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

type Content = Markup | string | number | false | undefined | readonly Content[];

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === "object") return content.map(sourceOf).join("");
  return content === false || content === undefined
    ? ""
    : String(content).replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

const html = (parts: TemplateStringsArray, ...contents: Content[]): Markup =>
  new Markup(parts.map((part, index) => part + sourceOf(contents[index])).join(""));

const STYLE = new Markup(`
@page { size: A4; margin: 14mm }
body { font: 10pt/1.35 system-ui, sans-serif; color: #1f2933; background: #fff; max-width: 182mm; margin: 2em auto }
h1 { font-size: 17pt; margin: 0 } h2 { font-size: 12.5pt; margin: 1.4em 0 .3em } h2 small, .quiet { color: #52606d; font-weight: normal }
section + section.setup { break-before: page }
svg { display: block; width: 100%; max-height: 95mm } svg text { font: bold 26px system-ui, sans-serif; text-anchor: middle }
table { width: 100%; border-collapse: collapse; margin-top: .5em } tr { break-inside: avoid }
th, td { text-align: left; vertical-align: top; padding: .3em .6em .3em 0; border-top: .5pt solid #9aa5b1; overflow-wrap: anywhere }
th { border-top: 0 } th, td:first-child, .number { white-space: nowrap } .number { text-align: right; font-variant-numeric: tabular-nums }
.flags td { border-top: 0; padding-top: 0; color: #8a4b00 } p { margin: .2em 0 }
`);

const inWords = (name: string): string =>
  name.replaceAll("_", " ").replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
const cubic = (volume: number): string =>
  `${(volume / 1000).toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 })} cm³`;

export const sizesInWords = (params: Readonly<Record<string, number>>): string =>
  Object.entries(params)
    .filter(([, value]) => value !== 0)
    .map(([name, value]) => `${inWords(name)} ${/angle$/i.test(name) ? formatMeasure(value, "angle") : value}`)
    .join(", ");

const MAX_FLAGS = 4;

function rowsOf(
  {
    feature,
    instances,
    name,
    note,
    params,
    tool,
    assigned,
    furtherTools,
    thread,
    volume,
    flags,
    ...rest
  }: PlannedFeature,
  index: number,
): Markup {
  const shown =
    flags.length > MAX_FLAGS ? [...flags.slice(0, MAX_FLAGS - 1), `${flags.length - MAX_FLAGS + 1} more`] : flags;
  return html`<tr><td>${index + 1}</td>
<td><b>${name ?? feature}</b>${instances.length > 1 && ` × ${instances.length}`}<p class="quiet">${inWords(rest.class)}</p>${note && html`<p>${note}</p>`}</td>
<td>${sizesInWords(params)}${thread && html`<p>thread ${thread.callout}${thread.depth !== undefined && `, ${thread.depth} deep`}</p>`}</td>
<td>${tool.name}${!assigned && html` <span class="quiet">suggested</span>`}${furtherTools.map((each) => html`<p>then ${each.name}</p>`)}</td>
<td class="number">${tool.reach}</td><td class="number">${cubic(volume)}</td></tr>
${flags.length > 0 && html`<tr class="flags"><td></td><td colspan="5">${shown.map((flag) => html`<p>▲ ${flag}</p>`)}</td></tr>`}`;
}

const tableOf = (features: readonly PlannedFeature[]): Markup =>
  html`<table><thead><tr><th>No.</th><th>Feature</th><th>Sizes, mm</th><th>Tool</th><th class="number">Reach</th><th class="number">Removes</th></tr></thead>
<tbody>${features.map(rowsOf)}</tbody></table>`;

const threadRowOf = ({ feature, instances, callout, majorDiameter, pitch, depth, setup }: OutsideThread): Markup =>
  html`<tr><td><b>${feature}</b>${instances.length > 1 && ` × ${instances.length}`}</td><td>${callout}</td><td>${setup}</td>
<td class="number">${majorDiameter}</td><td class="number">${pitch}</td><td class="number">${depth}</td></tr>`;

const threadTableOf = (threads: readonly OutsideThread[]): Markup =>
  html`<table><thead><tr><th>Feature</th><th>Thread</th><th>In setup</th><th class="number">Major Ø</th><th class="number">Pitch</th><th class="number">Length</th></tr></thead>
<tbody>${threads.map(threadRowOf)}</tbody></table>`;

function figureOf({ name, features }: Setup, { png, width, height, anchors }: Picture): Markup {
  const shown = features.flatMap(({ instances }, index) => {
    const anchor = instances.map((id) => anchors.get(id)).find((each) => each !== undefined);
    return anchor ? [{ number: index + 1, anchor }] : [];
  });
  const balloons = balloonsFor(shown, width, height);
  const leaders = balloons.map(
    ({ anchor, centre }) =>
      html`<path d="M${anchor.join()} L${centre.join()}" stroke="#1f2933" stroke-width="2"/><circle cx="${anchor[0]}" cy="${anchor[1]}" r="4" fill="#1f2933"/>`,
  );
  const labels = balloons.map(
    ({ number, centre: [x, y] }) =>
      html`<circle cx="${x}" cy="${y}" r="${BALLOON_RADIUS}" fill="#fff" stroke="#1f2933" stroke-width="2"/><text x="${x}" y="${y + 9}">${number}</text>`,
  );
  return html`<svg viewBox="0 0 ${width} ${height}" role="img" aria-label="The part in setup ${name}, with the faces that are cut in it in blue">
<image width="${width}" height="${height}" href="data:image/png;base64,${Buffer.from(png).toString("base64")}"/>${leaders}${labels}</svg>`;
}

export function pageOf(
  { part, profile, stock, setups, unplanned, outsideThreads }: Plan,
  pictureOf: (setup: Setup) => Picture,
): string {
  const sections = setups.map(
    (setup, index) => html`<section class="setup"><h2>Setup ${index + 1} of ${setups.length}: ${setup.name}
<small>tool from ${directionInWords(setup.direction)}, removes ${cubic(setup.volume)}</small></h2>
${figureOf(setup, pictureOf(setup))}${tableOf(setup.features)}</section>`,
  );
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${part}: setup sheet</title><style>${STYLE}</style></head>
<body><main><h1>${part}</h1>
<p class="quiet">Setup sheet · ${inWords(stock.class)}: ${sizesInWords(stock.params)} mm, ${cubic(stock.volume)} · limits for ${profile}</p>
${sections}
${outsideThreads && html`<section><h2>Outside threads</h2>${threadTableOf(outsideThreads)}</section>`}
${unplanned.length > 0 && html`<section><h2>In no setup</h2>${tableOf(unplanned)}</section>`}
</main></body></html>
`.source;
}
