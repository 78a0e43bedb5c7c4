/** About 24 MB. */
const MOST_NUMBERS = 3_000_000;
const USES_BETWEEN_COUNTS = 4096;

/** Solutions kept by their argument, which grow as longer horizons are asked of them. */
export class PathCache<Path extends { readonly footprint: number }> {
  private readonly paths = new Map<number, Path>();
  private usesLeft = USES_BETWEEN_COUNTS;

  constructor(private readonly create: (argument: number) => Path) {}

  get(argument: number): Path {
    if (--this.usesLeft <= 0) this.trim();
    let path = this.paths.get(argument);
    if (!path) {
      this.paths.set(argument, (path = this.create(argument)));
      this.usesLeft -= 64;
    }
    return path;
  }

  /** Drops the oldest, since the horizons in use drift. */
  private trim(): void {
    this.usesLeft = USES_BETWEEN_COUNTS;
    let held = 0;
    for (const path of this.paths.values()) held += path.footprint;
    for (const [argument, path] of this.paths) {
      if (held <= MOST_NUMBERS) return;
      held -= path.footprint;
      this.paths.delete(argument);
    }
  }
}
