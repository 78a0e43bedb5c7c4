import type { Diffusion, IndexDynamics } from './diffusion.js';

const ORDER = 16;
const TOLERANCE = 1e-15;
const LONGEST_PIECE_YEARS = 8;
/** Pieces shrink without end only on the way into a pole. */
const SHORTEST_PIECE_YEARS = 1e-7;

/**
 * A(T) and B(T) of the transform at one complex w, from zero:
 *   B′ = w·c + ½(w² − w)·v − r − Kᵀ·B + ½ d∘B²,   A′ = w·c₀ − r₀ + b·B + ½ g·B².
 *
 * The right side is a polynomial, so Taylor coefficients follow by recurrence. The pieces are kept,
 * and then any horizon costs one polynomial: a bond's maturity draws nearer every day.
 */
export class RiccatiPath {
  /** For each piece, ORDER + 1 rows of [Re A, Re B…, Im A, Im B…]. */
  private readonly pieces: Float64Array[] = [];
  /** Where each piece starts, and where the last one ends. */
  private readonly times = [0];
  private readonly source: number[];
  private readonly width: number;
  private exploded = false;

  constructor(
    private readonly diffusion: Diffusion,
    { c, v, r }: IndexDynamics,
    re: number,
    im: number,
  ) {
    this.width = c.length;
    const loading = [0, ...v];
    this.source = [
      ...c.map((term, i) => re * term + ((re * re - im * im - re) / 2) * loading[i] - r[i]),
      ...c.map((term, i) => im * term + (re * im - im / 2) * loading[i]),
    ];
  }

  /** How many numbers it holds. */
  get footprint(): number {
    return this.pieces.length * (ORDER + 1) * 2 * this.width;
  }

  /** Writes the solution from `at` on. False if it has run off to infinity by then. */
  write(years: number, out: Float64Array, at: number): boolean {
    const { times } = this;
    while (times[times.length - 1] <= years) {
      if (this.exploded) return false;
      this.extend();
    }
    let piece = this.pieces.length - 1;
    while (times[piece] > years) piece--;
    sumSeries(this.pieces[piece], 2 * this.width, years - times[piece], out, at);
    return true;
  }

  private extend(): void {
    const { times, pieces } = this;
    const row = 2 * this.width;
    const series = new Float64Array((ORDER + 1) * row);
    const last = pieces.length - 1;
    if (last >= 0) sumSeries(pieces[last], row, times[last + 1] - times[last], series, 0);
    for (let k = 0; k < ORDER; k++) this.nextCoefficients(series, k);

    let length = LONGEST_PIECE_YEARS;
    for (const k of [ORDER - 1, ORDER]) {
      let largest = 0;
      for (let i = 0; i < row; i++) {
        const scale = 1 + Math.abs(series[i]) + Math.abs(series[row + i]);
        largest = Math.max(largest, Math.abs(series[k * row + i]) / scale);
      }
      length = Math.min(length, (TOLERANCE / largest) ** (1 / k));
    }
    this.exploded = !(length > SHORTEST_PIECE_YEARS);
    if (this.exploded) return;
    pieces.push(series);
    times.push(times[last + 1] + length);
  }

  private nextCoefficients(series: Float64Array, k: number): void {
    const { b, K, g, d } = this.diffusion;
    const { width, source } = this;
    const row = 2 * width;
    const now = k * row;
    const next = now + row;
    if (k === 0) series.set(source, next);

    for (let i = 0; i < b.length; i++) {
      const re = 1 + i;
      const im = width + re;
      // The kth coefficient of B_i²/2.
      let squareRe = 0;
      let squareIm = 0;
      for (let p = 0, q = now; q >= 0; p += row, q -= row) {
        squareRe += (series[p + re] * series[q + re] - series[p + im] * series[q + im]) / 2;
        squareIm += series[p + re] * series[q + im];
      }
      series[next] += b[i] * series[now + re] + g[i] * squareRe;
      series[next + width] += b[i] * series[now + im] + g[i] * squareIm;
      series[next + re] += d[i] * squareRe;
      series[next + im] += d[i] * squareIm;
      for (let j = 0; j < b.length; j++) {
        series[next + re] -= K[j][i] * series[now + 1 + j];
        series[next + im] -= K[j][i] * series[now + width + 1 + j];
      }
    }
    for (let i = 0; i < row; i++) series[next + i] /= k + 1;
  }
}

function sumSeries(
  series: Float64Array,
  row: number,
  t: number,
  out: Float64Array,
  at: number,
): void {
  const half = row / 2;
  for (let i = 0; i < half; i++) {
    let re = 0;
    let im = 0;
    for (let k = ORDER * row + i; k >= 0; k -= row) {
      re = re * t + series[k];
      im = im * t + series[k + half];
    }
    out[at + i] = re;
    out[at + half + i] = im;
  }
}
