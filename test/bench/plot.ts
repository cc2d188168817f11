// A small log-log plot as SVG, readable on a light or a dark page.

export interface Series {
  readonly label: string;
  readonly colour: string;
  readonly dashed?: boolean;
  readonly points: [x: number, y: number][];
}

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [760, 420, 64, 230, 40, 50];

export function plot(title: string, xLabel: string, series: Series[]): string {
  const scale = (values: number[], from: number, to: number) => {
    const [low, high] = [
      Math.floor(Math.log10(Math.min(...values))),
      Math.ceil(Math.log10(Math.max(...values)) - 0.01),
    ];
    const ticks = Array.from({ length: high - low + 1 }, (_, i) => 10 ** (low + i));
    return {
      ticks,
      at: (value: number) => Math.round(from + ((to - from) * (Math.log10(value) - low)) / (high - low)),
    };
  };
  const points = series.flatMap((each) => each.points);
  const x = scale(
    points.map(([value]) => value),
    LEFT,
    WIDTH - RIGHT,
  );
  const y = scale(
    points.map(([, value]) => value),
    HEIGHT - BOTTOM,
    TOP,
  );
  const text = (px: number, py: number, anchor: string, words: string, fill = "#333") =>
    `<text x="${px}" y="${py}" text-anchor="${anchor}" fill="${fill}">${words}</text>`;
  const lines = series.flatMap(({ label, colour, dashed, points: own }, index) => {
    const stroke = `stroke="${colour}" stroke-width="2"${dashed ? ' stroke-dasharray="6 4"' : ""}`;
    const row = TOP + 10 + 24 * index;
    return [
      `<polyline fill="none" ${stroke} points="${own.map(([a, b]) => `${x.at(a)},${y.at(b)}`).join(" ")}"/>`,
      ...own.map(([a, b]) => `<circle cx="${x.at(a)}" cy="${y.at(b)}" r="3" fill="${colour}"/>`),
      `<path d="M${WIDTH - RIGHT + 20} ${row}h28" ${stroke}/>`,
      text(WIDTH - RIGHT + 56, row + 4, "start", label),
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13">`,
    `<title>${title}</title><rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    text(LEFT, 22, "start", title),
    ...x.ticks.flatMap((tick) => [
      `<path d="M${x.at(tick)} ${TOP}V${HEIGHT - BOTTOM}" stroke="#ddd"/>`,
      text(x.at(tick), HEIGHT - BOTTOM + 18, "middle", tick.toLocaleString("en")),
    ]),
    ...y.ticks.flatMap((tick) => [
      `<path d="M${LEFT} ${y.at(tick)}H${WIDTH - RIGHT}" stroke="#ddd"/>`,
      text(LEFT - 8, y.at(tick) + 4, "end", tick.toLocaleString("en")),
    ]),
    text((LEFT + WIDTH - RIGHT) / 2, HEIGHT - 10, "middle", xLabel),
    ...lines,
    "</svg>\n",
  ].join("\n");
}
