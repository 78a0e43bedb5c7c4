/**
 * The Fourier sum of a put is linear in ψ(0), ψ(1) and the nodes' values. For strikes that are
 * priced again and again, this keeps its weights, and each put is then one dot product.
 */
export class PutWeights {
  /** For each z, those of each node's real and imaginary parts. */
  private readonly onNodes: Float64Array;
  private readonly onGrowth: Float64Array;

  constructor(
    readonly zs: readonly number[],
    h: number,
    readonly count: number,
  ) {
    // ψ(0)/2 − ψ(1)·e^(−z)/(1 + e^L) − (h/π) Σ Re[ψ(i·u_k)·e^(−i·u_k·z) / (u_k² + i·u_k)]
    this.onGrowth = Float64Array.from(zs, (z) => Math.exp(-z) / (1 + Math.exp((2 * Math.PI) / h)));
    this.onNodes = new Float64Array(2 * count * zs.length);
    zs.forEach((z, i) => {
      for (let k = 0; k < count; k++) {
        const u = (k + 0.5) * h;
        const [cos, sin] = [Math.cos(u * z), Math.sin(u * z)];
        const scale = h / (Math.PI * u * (u * u + 1));
        this.onNodes[2 * (i * count + k)] = scale * (u * cos - sin);
        this.onNodes[2 * (i * count + k) + 1] = scale * (u * sin + cos);
      }
    });
  }

  apply(
    values: Float64Array,
    used: number,
    mass: number,
    growth: number,
    into: Float64Array,
  ): void {
    const { onNodes, onGrowth, count } = this;
    for (let i = 0; i < onGrowth.length; i++) {
      let real = 0;
      let imaginary = 0;
      for (let k = 0, at = 2 * i * count; k < 2 * used; k += 2, at += 2) {
        real += onNodes[at] * values[k];
        imaginary += onNodes[at + 1] * values[k + 1];
      }
      into[i] = Math.max(0, mass / 2 - growth * onGrowth[i] - real - imaginary);
    }
  }
}
