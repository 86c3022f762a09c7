export interface Series {
  readonly name: string;
  /** Entries, and milliseconds. */
  readonly points: readonly (readonly [number, number])[];
}

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [680, 360, 70, 570, 40, 310];
const COLOURS = ['#0b6bcb', '#c2410c', '#6b7280'];

/** Edit time against size as SVG, with both axes logarithmic. */
export function plotEditTimes(all: readonly Series[]): string {
  const points = all.flatMap((series) => series.points);
  const x = logAxis(
    points.map(([size]) => size),
    LEFT,
    RIGHT,
  );
  const y = logAxis(
    points.map(([, time]) => time),
    BOTTOM,
    TOP,
  );
  const parts = [
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    text(LEFT, 22, 'Time to edit one leaf', 'font-weight="bold"'),
    text((LEFT + RIGHT) / 2, HEIGHT - 10, 'list entries in the datastore', 'text-anchor="middle"'),
    ...x.ticks.map((size) =>
      text(x.at(size), BOTTOM + 20, size.toLocaleString('en'), 'text-anchor="middle"'),
    ),
    ...y.ticks.flatMap((time) => [
      `<path d="M${LEFT} ${y.at(time)}H${RIGHT}" stroke="#e5e7eb"/>`,
      text(
        LEFT - 10,
        y.at(time) + 4,
        time < 1000 ? `${time} ms` : `${time / 1000} s`,
        'text-anchor="end"',
      ),
    ]),
    ...all.flatMap(({ name, points: own }, index) => {
      const colour = COLOURS[index % COLOURS.length];
      const places = own.map(([size, time]) => [x.at(size), y.at(time)] as const);
      const [endX, endY] = places.at(-1) ?? [0, 0];
      return [
        `<polyline points="${places.join(' ')}" fill="none" stroke="${colour}" stroke-width="2"/>`,
        ...places.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="4" fill="${colour}"/>`),
        text(endX + 10, endY + 4, name, `fill="${colour}"`),
      ];
    }),
  ];
  const root = `xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13"`;
  return `<svg ${root}>\n${parts.join('\n')}\n</svg>\n`;
}

function logAxis(values: readonly number[], from: number, to: number) {
  const low = Math.floor(Math.log10(Math.min(...values)));
  const high = Math.max(Math.ceil(Math.log10(Math.max(...values))), low + 1);
  return {
    ticks: Array.from({ length: high - low + 1 }, (_, step) => Number(`1e${low + step}`)),
    at: (value: number) =>
      Math.round(from + ((Math.log10(value) - low) / (high - low)) * (to - from)),
  };
}

function text(x: number, y: number, content: string, attributes: string): string {
  const escaped = content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<text x="${x}" y="${y}" ${attributes}>${escaped}</text>`;
}
