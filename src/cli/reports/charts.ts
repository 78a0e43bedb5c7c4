import { type Day, firstDayOf, monthOf } from '../../market/dates.js';
import { type Markup, markup } from './html.js';

export interface Curve {
  readonly name: string;
  /** A CSS colour. */
  readonly colour: string;
  /** In percent. With a `low`, the curve is the area from there up to `value`. */
  readonly points: readonly { readonly day: Day; readonly value: number; readonly low?: number }[];
}

const [WIDTH, HEIGHT] = [960, 270];
const [LEFT, RIGHT, TOP, BOTTOM] = [44, WIDTH - 16, 10, HEIGHT - 24];
const MOST_YEAR_LABELS = 20;
const LONGEST_JOINED_GAP_DAYS = 100;
const COLOURS = 6;

export const INK = 'var(--ink)';
export const colourOf = (index: number): string => `var(--c${index % COLOURS})`;

const isArea = ({ points }: Curve): boolean => points.at(0)?.low !== undefined;

export function timeChart(title: string, given: readonly Curve[], from: Day, to: Day): Markup {
  const curves = given
    .map((curve) => ({
      ...curve,
      points: curve.points.filter(
        ({ day, value }) => day >= from && day <= to && Number.isFinite(value),
      ),
    }))
    .filter(({ points }) => points.length > 0);
  const ticks = ticksOver(
    curves.flatMap(({ points }) => points.flatMap(({ value, low = value }) => [value, low])),
  );
  const [least, most] = [ticks[0], ticks[ticks.length - 1]];
  const x = (day: Day): string =>
    (LEFT + ((RIGHT - LEFT) * (day - from)) / (to - from || 1)).toFixed(1);
  const y = (value: number): string =>
    (BOTTOM - ((BOTTOM - TOP) * (value - least)) / (most - least)).toFixed(1);

  const levels = ticks.map(
    (tick) =>
      markup`<path class="grid" d="M${LEFT},${y(tick)}H${RIGHT}"/><text x="${LEFT - 6}" y="${y(tick)}" dy="4" text-anchor="end">${tick}%</text>`,
  );
  const years = yearsOver(from, to).map((year) => {
    const at = x(Math.max(from, firstDayOf(12 * year)));
    return markup`<path class="grid" d="M${at},${BOTTOM}v5"/><text x="${at}" y="${HEIGHT - 5}" text-anchor="middle">${year}</text>`;
  });
  const paths = curves.map((curve) => {
    const outlines = unbroken(curve.points).map((run) => {
      const back = isArea(curve)
        ? run.map(({ day, low = 0 }) => `${x(day)},${y(low)}`).reverse()
        : [];
      return `M${[...run.map(({ day, value }) => `${x(day)},${y(value)}`), ...back].join('L')}`;
    });
    const style = isArea(curve)
      ? `fill:${curve.colour};opacity:.25`
      : `fill:none;stroke:${curve.colour};stroke-width:1.5;stroke-linejoin:round`;
    return markup`<path d="${outlines.join('')}" style="${style}"><title>${curve.name}</title></path>`;
  });
  const legend = curves.map(
    (curve) =>
      markup`<span><i class="${isArea(curve) ? 'area' : ''}" style="background:${curve.colour}"></i>${curve.name}</span>`,
  );
  return markup`<figure><div class="legend">${legend}</div><svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}">${levels}${years}${paths}</svg></figure>`;
}

/** Bars for shares that would all be equal, at the dashed line, if the forecast were right. */
export function histogram(title: string, shares: readonly number[], tallest: number): Markup {
  const [width, height] = [200, 90];
  const step = width / shares.length;
  const y = (share: number): string => (height * (1 - share / tallest)).toFixed(1);
  const bars = shares.map(
    (share, i) =>
      markup`<path d="M${i * step},${height}V${y(share)}h${step - 2}V${height}" style="fill:${colourOf(0)}"><title>${(100 * share).toFixed(0)}%</title></path>`,
  );
  const even = markup`<path d="M0,${y(1 / shares.length)}H${width}" style="stroke:${INK};stroke-dasharray:4"/>`;
  return markup`<figure><svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${title}">${bars}${even}</svg><figcaption>${title}</figcaption></figure>`;
}

/** Round numbers that enclose the values and zero. */
function ticksOver(values: readonly number[]): number[] {
  const least = values.reduce((a, b) => Math.min(a, b), 0);
  const most = values.reduce((a, b) => Math.max(a, b), least + 0.1);
  const rough = (most - least) / 7;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((multiple) => multiple * decade >= rough) ?? 10);
  const first = Math.floor(least / step);
  return Array.from({ length: Math.ceil(most / step) - first + 1 }, (_, i) =>
    Number(((first + i) * step).toPrecision(6)),
  );
}

function yearsOver(from: Day, to: Day): number[] {
  const [first, last] = [Math.ceil(monthOf(from) / 12), Math.floor(monthOf(to) / 12)];
  const years = Array.from({ length: Math.max(0, last - first + 1) }, (_, i) => first + i);
  return years.filter((year) => year % Math.ceil(years.length / MOST_YEAR_LABELS) === 0);
}

function unbroken(points: Curve['points']): Curve['points'][] {
  const starts = points.flatMap(({ day }, i) =>
    i === 0 || day - points[i - 1].day > LONGEST_JOINED_GAP_DAYS ? [i] : [],
  );
  return starts.map((start, i) => points.slice(start, starts.at(i + 1)));
}
