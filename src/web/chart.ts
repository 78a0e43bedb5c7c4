import uPlot from 'uplot';
import { byId, type Child, h, show } from './dom.js';
import { MISSING } from './format.js';

export interface Line {
  /** A line with no label stays out of the legend. */
  readonly label?: string;
  /** A CSS class that sets `color`. */
  readonly colour: string;
  readonly width: number;
  readonly dashed?: boolean;
  readonly dots?: boolean;
  readonly shaded?: boolean;
  readonly faint?: boolean;
}

interface Axis {
  readonly tick: (value: number, gap: number) => string;
  readonly value: (value: number) => string;
  readonly range?: uPlot.Scale.Range;
}

export interface Drawing {
  /** Names the axes' meaning: the plot is built again when this or the lines change. */
  readonly kind: string;
  readonly lines: readonly Line[];
  /** Two lines, upper first, with the space between them shaded. */
  readonly band?: readonly [number, number];
  readonly x: Axis & { readonly time?: boolean };
  readonly y: Axis;
  readonly data: uPlot.AlignedData;
}

const FONT = '11px system-ui, sans-serif';
const KEY_STEPS = new Map([
  ['ArrowLeft', -1],
  ['ArrowRight', 1],
  ['PageDown', -20],
  ['PageUp', 20],
  ['Home', -Infinity],
  ['End', Infinity],
]);

/** A canvas cannot use CSS classes, so their colours are read from the page. */
function paint(colour: string, opacity = 1): string {
  const probe = document.body.appendChild(h('i', { class: colour }));
  const rgb =
    getComputedStyle(probe)
      .color.match(/[\d.]+/g)
      ?.slice(0, 3) ?? [];
  probe.remove();
  return `rgb(${rgb.join(' ')} / ${opacity})`;
}

/** A panel with a heading and a plot that follows the panel's size and the page's theme. */
export class Chart {
  private readonly heading = h('header');
  private readonly frame: HTMLElement;
  private readonly legend = h('div', { class: 'legend' });
  private plot?: uPlot;
  private built = '';

  constructor(id: string, description: string, key?: string) {
    this.frame = h('div', { class: 'plot', tabindex: 0, role: 'img', 'aria-label': description });
    byId(id).append(this.heading, this.frame, this.legend);
    if (key) this.legend.append(h('span', { class: 'note' }, key));
    new ResizeObserver(() => this.plot?.setSize(this.size)).observe(this.frame);
    this.frame.addEventListener('keydown', (event) => this.moveCursor(event));
    this.frame.addEventListener('blur', () => this.plot?.setCursor({ left: -10, top: -10 }));
  }

  draw(heading: Child[], drawing: Drawing): void {
    show(this.heading, ...heading);
    const wanted = JSON.stringify([
      drawing.kind,
      drawing.lines,
      document.documentElement.dataset.theme,
    ]);
    if (this.plot && wanted === this.built) {
      this.plot.setData(drawing.data);
      return;
    }
    this.plot?.destroy();
    this.plot = new uPlot(this.optionsFor(drawing), drawing.data, this.frame);
    this.built = wanted;
  }

  private get size(): { width: number; height: number } {
    return { width: this.frame.clientWidth, height: this.frame.clientHeight };
  }

  private optionsFor({ lines, band, x, y }: Drawing): uPlot.Options {
    const readout = (values: ArrayLike<number | null | undefined>, index: number): string => {
      let at = index;
      // Monitors tick at different times, so a line shows its last value up to the cursor.
      while (at > 0 && values[at] === undefined) at--;
      const value = values[at];
      return typeof value === 'number' ? y.value(value) : MISSING;
    };
    const axis = (tick: Axis['tick']): uPlot.Axis => ({
      font: FONT,
      stroke: paint('muted'),
      grid: { stroke: paint('muted', 0.14), width: 1 },
      ticks: { show: false },
      values: (_, splits, __, ___, gap) => splits.map((value) => tick(value, gap)),
    });
    return {
      ...this.size,
      ms: 1,
      padding: [8, 14, 0, 0],
      scales: { x: { time: x.time ?? false, range: x.range }, y: { range: y.range } },
      axes: [
        { ...axis(x.tick), size: 24, space: x.time ? 80 : 60 },
        { ...axis(y.tick), size: 46, space: 28 },
      ],
      cursor: { y: false, drag: { x: false, y: false }, points: { show: false } },
      legend: {
        mount: (_, table) => this.legend.prepend(table),
        markers: {
          stroke: (_, series) => paint(lines[series - 1]?.colour ?? 'muted'),
          width: 2,
          fill: () => 'transparent',
        },
      },
      bands: band && [{ series: [band[0] + 1, band[1] + 1], fill: paint('muted', 0.16) }],
      series: [
        {
          label: '',
          class: 'abscissa',
          value: (_, value) => (value === null ? '' : x.value(value)),
        },
        ...lines.map(
          ({ label, colour, width, dashed, dots = false, shaded, faint }): uPlot.Series => ({
            label,
            class:
              [label === undefined && 'unlisted', dashed && 'dashed'].filter(Boolean).join(' ') ||
              undefined,
            stroke: paint(colour, faint ? 0.35 : 1),
            fill: shaded ? paint(colour, 0.3) : undefined,
            width,
            dash: dashed ? [5, 4] : undefined,
            spanGaps: !x.time,
            points: { show: dots, size: 5, fill: paint(colour) },
            value: (plot, _, series, index) =>
              index === null ? '' : readout(plot.data[series], index),
          }),
        ),
      ],
    };
  }

  private moveCursor(event: KeyboardEvent): void {
    const step = KEY_STEPS.get(event.key);
    const xs = this.plot?.data[0];
    if (step === undefined || !this.plot || !xs?.length) return;
    event.preventDefault();
    const index = Math.max(0, Math.min(xs.length - 1, (this.plot.cursor.idx ?? xs.length) + step));
    this.plot.setCursor({ left: Math.max(0, this.plot.valToPos(xs[index], 'x')), top: 1 });
  }
}

/** From zero to a little over the largest value, but never so close that noise looks like news. */
export const probabilityRange: uPlot.Range.Function = (_, __, max) => [
  0,
  Math.min(1, Math.max(0.05, 1.1 * max)),
];
