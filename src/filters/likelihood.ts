const LOG_TWO_PI = Math.log(2 * Math.PI);

/** The normal log-likelihood of a run of innovations. */
export class Likelihood {
  private count = 0;
  private squares = 0;
  private logVariances = 0;
  // Variances are multiplied up, since a logarithm for each would double the cost of an update.
  private variances = 1;

  add(innovation: number, variance: number): void {
    this.count++;
    this.squares += (innovation * innovation) / variance;
    this.variances *= variance;
    if (this.variances < 1e-250 || this.variances > 1e250) {
      this.logVariances += Math.log(this.variances);
      this.variances = 1;
    }
  }

  get logarithm(): number {
    const logDeterminant = this.logVariances + Math.log(this.variances);
    return -0.5 * (this.count * LOG_TWO_PI + logDeterminant + this.squares);
  }
}
