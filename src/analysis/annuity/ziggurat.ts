import type { Random } from '../../numerics/random.js';

const LAYERS = 128;
/** Where the tail begins, and the area of each layer (Marsaglia and Tsang 2000). */
const TAIL = 3.442619855899;
const AREA = 9.91256303526217e-3;

const bell = (x: number): number => Math.exp((-x * x) / 2);

/** The half-width of each layer, from the base up. */
const WIDTHS = new Float64Array(LAYERS + 1);
WIDTHS.set([AREA / bell(TAIL), TAIL]);
for (let i = 2; i < LAYERS; i++) {
  WIDTHS[i] = Math.sqrt(-2 * Math.log(AREA / WIDTHS[i - 1] + bell(WIDTHS[i - 1])));
}
const HEIGHTS = WIDTHS.map(bell);

/** Fills an array with standard normals, nearly all from one uniform each. */
export function fillWithNormals(random: Random, normals: Float64Array): void {
  const widths = WIDTHS;
  for (let filled = 0; filled < normals.length;) {
    const scaled = random.uniform() * LAYERS;
    const layer = scaled | 0;
    const x = (2 * (scaled - layer) - 1) * widths[layer];
    if (Math.abs(x) < widths[layer + 1]) normals[filled++] = x;
    else if (layer === 0) normals[filled++] = Math.sign(x) * beyondTail(random);
    else if (HEIGHTS[layer] + random.uniform() * (HEIGHTS[layer + 1] - HEIGHTS[layer]) < bell(x)) {
      normals[filled++] = x;
    }
  }
}

function beyondTail(random: Random): number {
  for (;;) {
    const excess = -Math.log(random.uniform()) / TAIL;
    if (excess * excess < -2 * Math.log(random.uniform())) return TAIL + excess;
  }
}
