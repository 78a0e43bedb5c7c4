import type uPlot from 'uplot';
import { h } from './dom.js';

/** Something to point out on a plot. A rule runs from top to bottom, and has no y. */
export interface Mark {
  readonly shape: 'triangle' | 'ring' | 'diamond' | 'dot' | 'rule';
  readonly colour: string;
  readonly x: number;
  readonly y?: number;
}

const RADIUS_PX = 4.5;
const colours = new Map<string, string>();

/** A canvas cannot use CSS classes, so their colours are read from the page. */
export function paint(colour: string, opacity = 1): string {
  const key = `${document.documentElement.dataset.theme} ${colour}`;
  if (!colours.has(key)) {
    const probe = document.body.appendChild(h('i', { class: colour }));
    const channels = getComputedStyle(probe).color.match(/[\d.]+/g) ?? [];
    colours.set(key, channels.slice(0, 3).join(' '));
    probe.remove();
  }
  return `rgb(${colours.get(key)} / ${opacity})`;
}

export function drawMarks(plot: uPlot, marks: readonly Mark[]): void {
  const { ctx, bbox } = plot;
  const r = RADIUS_PX * devicePixelRatio;
  ctx.save();
  for (const { shape, colour, x: xValue, y: yValue = 0 } of marks) {
    const x = plot.valToPos(xValue, 'x', true);
    const y = plot.valToPos(yValue, 'y', true);
    if (!(x >= bbox.left - 1 && x <= bbox.left + bbox.width + 1)) continue;
    const isOutline = shape === 'ring' || shape === 'rule';
    ctx.beginPath();
    if (shape === 'rule') trace(ctx, [x, bbox.top], [x, bbox.top + bbox.height]);
    else if (shape === 'triangle')
      trace(ctx, [x, y - 1.3 * r], [x + 1.2 * r, y + r], [x - 1.2 * r, y + r]);
    else if (shape === 'diamond')
      trace(ctx, [x, y - 1.3 * r], [x + 1.3 * r, y], [x, y + 1.3 * r], [x - 1.3 * r, y]);
    else ctx.arc(x, y, (shape === 'ring' ? 0.7 : 0.9) * r, 0, 2 * Math.PI);
    ctx.closePath();
    ctx.setLineDash([]);
    ctx.lineWidth = (shape === 'ring' ? 1.5 : 1) * devicePixelRatio;
    ctx.fillStyle = paint(isOutline ? 'ground' : colour);
    ctx.strokeStyle = paint(isOutline ? colour : 'ground', shape === 'rule' ? 0.4 : 1);
    ctx.fill();
    ctx.stroke();
  }
  ctx.restore();
}

function trace(ctx: CanvasRenderingContext2D, ...corners: [number, number][]): void {
  for (const [x, y] of corners) ctx.lineTo(x, y);
}
