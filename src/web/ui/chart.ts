import uPlot from 'uplot';
import { byId, type Child, h, show } from './dom.js';
import type { LocalTime } from './local-time.js';
import { drawMarks, type Mark, paint } from './marks.js';

export interface Line {
  /** A CSS class that sets `color`. */
  readonly colour: string;
  readonly width: number;
  readonly dashed?: boolean;
  readonly dots?: 'solid' | 'hollow' | 'small';
  /** The opacity of the area under it. */
  readonly shade?: number;
  readonly faint?: boolean;
}

interface Axis {
  readonly tick: (value: number, gap: number) => string;
  /** From the least and greatest values in view to the ends of the axis. */
  readonly range?: (min: number, max: number) => [number, number];
}

export interface Drawing {
  readonly lines: readonly Line[];
  readonly x: Axis & { readonly time?: LocalTime };
  readonly y: Axis;
  readonly data: uPlot.AlignedData;
  readonly marks?: readonly Mark[];
  /** What stands under the plot, for the x that the cursor is on, if any. */
  readonly legend: (x: number | undefined) => Child[];
  readonly onZoom?: (from: number, to: number) => void;
  readonly onClick?: (x: number) => void;
  /** Returns whether it used the key. */
  readonly onKey?: (key: string, x: number | undefined) => boolean;
}

const FONT = '11px Inter, system-ui, sans-serif';
const LEAST_DRAG_PX = 6;
const KEY_STEPS = new Map([
  ['ArrowLeft', -1],
  ['ArrowRight', 1],
  ['PageDown', -20],
  ['PageUp', 20],
  ['Home', -Infinity],
  ['End', Infinity],
]);

/** A panel with a heading and a plot that follows the panel's size and the page's theme. */
export class Chart {
  private readonly heading = h('div', { class: 'heading' });
  private readonly frame: HTMLElement;
  private readonly legend = h('div', { class: 'legend' });
  private plot?: uPlot;
  private drawing?: Drawing;
  private built = '';
  /** Where the keyboard left the cursor. It stays on that x while the data moves under it. */
  private keyed?: number;

  constructor(id: string, description: string) {
    this.frame = h('div', { class: 'plot', tabindex: 0, role: 'img', 'aria-label': description });
    byId(id).append(this.heading, this.frame, this.legend);
    new ResizeObserver(() => this.plot?.setSize(this.size)).observe(this.frame);
    this.frame.addEventListener('keydown', (event) => this.press(event));
    this.frame.addEventListener('blur', () => this.placeCursor(undefined));
    this.frame.addEventListener('mousemove', () => (this.keyed = undefined), { capture: true });
  }

  draw(heading: Child[], drawing: Drawing): void {
    show(this.heading, ...heading);
    this.drawing = drawing;
    const { theme } = document.documentElement.dataset;
    const wanted = JSON.stringify([drawing.lines, drawing.x.time?.zone, theme]);
    if (this.plot && wanted === this.built) this.plot.setData(drawing.data);
    else {
      this.plot?.destroy();
      this.plot = new uPlot(this.optionsFor(drawing), drawing.data, this.frame);
      this.plot.over.addEventListener(
        'click',
        () => this.cursorX !== undefined && this.drawing?.onClick?.(this.cursorX),
      );
      this.built = wanted;
    }
    // uPlot sets its scales in a microtask.
    queueMicrotask(() =>
      this.keyed === undefined ? this.showLegend() : this.placeCursor(this.keyed),
    );
  }

  private get size(): { width: number; height: number } {
    return { width: this.frame.clientWidth, height: this.frame.clientHeight };
  }

  private get cursorX(): number | undefined {
    const index = this.plot?.cursor.idx;
    return this.keyed ?? (typeof index === 'number' ? this.plot?.data[0][index] : undefined);
  }

  private showLegend(): void {
    show(this.legend, ...(this.drawing?.legend(this.cursorX) ?? []));
  }

  private optionsFor(first: Drawing): uPlot.Options {
    const { time } = first.x;
    const now = (): Drawing => this.drawing ?? first;
    const axis = (name: 'x' | 'y'): uPlot.Axis => ({
      font: FONT,
      stroke: paint('muted'),
      grid: { show: name === 'y', stroke: paint('muted', 0.16), width: 1 },
      ticks: { show: name === 'x', stroke: paint('muted', 0.4), width: 1, size: 4 },
      values: (_, splits, __, ___, gap) => splits.map((value) => now()[name].tick(value, gap)),
    });
    const range =
      (name: 'x' | 'y'): uPlot.Range.Function =>
      (_, min, max) =>
        now()[name].range?.(min, max) ??
        (name === 'x' ? [min, max] : uPlot.rangeNum(min, max, 0.1, true));
    const widest = (labels: string[] | null): number =>
      Math.max(3, ...(labels ?? []).map((one) => one.length));
    return {
      ...this.size,
      ms: 1,
      padding: [10, time ? 24 : 14, 0, 0],
      tzDate: time && ((at) => uPlot.tzDate(new Date(at), time.zone)),
      scales: { x: { time: time !== undefined, range: range('x') }, y: { range: range('y') } },
      axes: [
        { ...axis('x'), size: 26, space: time ? 72 : 60 },
        { ...axis('y'), size: (_, labels) => 12 + 7.5 * widest(labels), space: 28 },
      ],
      cursor: {
        y: false,
        drag: { x: first.onZoom !== undefined, y: false, setScale: false, dist: LEAST_DRAG_PX },
        points: { show: false },
        bind: { dblclick: () => null },
      },
      legend: { show: false },
      hooks: {
        setCursor: [() => this.showLegend()],
        setSelect: [(plot) => this.zoom(plot)],
        draw: [(plot) => drawMarks(plot, now().marks ?? [])],
      },
      series: [
        {},
        ...first.lines.map(({ colour, width, dashed, dots, shade, faint }): uPlot.Series => ({
          stroke: paint(colour, faint ? 0.45 : 1),
          fill: shade ? paint(colour, shade) : undefined,
          width,
          dash: dashed ? [5, 4] : undefined,
          paths: width === 0 && !shade ? () => null : undefined,
          points: {
            show: dots !== undefined,
            size: dots === 'small' ? 3.5 : 6,
            width: 1.25,
            fill: paint(dots === 'hollow' ? 'ground' : colour),
          },
        })),
      ],
    };
  }

  private zoom(plot: uPlot): void {
    const { left, width } = plot.select;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (width < LEAST_DRAG_PX) return;
    this.drawing?.onZoom?.(plot.posToVal(left, 'x'), plot.posToVal(left + width, 'x'));
  }

  private press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const step = KEY_STEPS.get(event.key);
    if (step === undefined) {
      if (this.drawing?.onKey?.(event.key, this.cursorX)) event.preventDefault();
      return;
    }
    event.preventDefault();
    const { min = -Infinity, max = Infinity } = this.plot?.scales.x ?? {};
    const xs = Array.from(this.plot?.data[0] ?? []).filter((x) => x >= min && x <= max);
    const from = this.cursorX ?? this.drawing?.marks?.find(({ shape }) => shape === 'rule')?.x;
    const at = from === undefined ? xs.length : xs.findLastIndex((x) => x <= from);
    this.placeCursor(xs[Math.max(0, Math.min(xs.length - 1, at + step))]);
  }

  private placeCursor(x: number | undefined): void {
    this.keyed = x;
    const left = x === undefined ? -10 : Math.max(0, this.plot?.valToPos(x, 'x') ?? 0);
    this.plot?.setCursor({ left, top: x === undefined ? -10 : 1 });
  }
}

/** From zero to a little over the largest value, but never so close that noise looks like news. */
export const probabilityRange = (_: number, max: number): [number, number] => [
  0,
  Math.min(1, Math.max(0.05, 1.1 * max)),
];

/** One entry of a legend: a sample of the line, its name, and what it reads under the cursor. */
export function legendKey(
  line: Pick<Line, 'colour' | 'dashed' | 'dots'>,
  name: string,
  ...readout: Child[]
): HTMLElement {
  const look = line.dots ?? (line.dashed ? 'dashed' : 'line');
  return h(
    'span',
    { class: 'key' },
    h('i', { class: `${line.colour} ${look}` }),
    name,
    ' ',
    ...readout,
  );
}
