import { formatTable } from '../../src/cli/table.js';

export interface Verdict {
  readonly what: string;
  readonly measured: string;
  readonly target: string;
  readonly met: boolean;
}

/** Three significant digits, which is all that a timing has. */
export function figure(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

export const count = (value: number): string => value.toLocaleString('en-US');

export function heading(title: string, work: string): void {
  console.log(`\n== ${title}\n${work}`);
}

export function table(head: string[], rows: (string | number)[][]): void {
  const cells = rows.map((row) => row.map((one) => (typeof one === 'number' ? figure(one) : one)));
  process.stdout.write(`\n${formatTable(head, cells)}`);
}

/** Sends a figure to the summary at the end of the run. */
export function verdict(
  what: string,
  value: number,
  side: 'at least' | 'at most',
  target: number,
  unit = '×',
): void {
  process.send?.({
    what,
    measured: `${figure(value)}${unit}`,
    target: `${side} ${figure(target)}${unit}`,
    met: side === 'at least' ? value >= target : value <= target,
  } satisfies Verdict);
}

/** A time counts only if the answer is right, so a difference ends the benchmark. */
export function agree(
  what: string,
  ours: ArrayLike<number>,
  theirs: ArrayLike<number>,
  tolerance: number,
): void {
  if (ours.length === 0 || ours.length !== theirs.length) {
    throw new Error(`${what}: ${ours.length} answers of ours against ${theirs.length}`);
  }
  let worst = 0;
  for (let i = 0; i < ours.length; i++) worst = Math.max(worst, Math.abs(ours[i] - theirs[i]));
  const finding = `${what}: the largest difference is ${worst.toExponential(1)} (${tolerance.toExponential(0)} allowed)`;
  if (!(worst <= tolerance)) throw new Error(finding);
  console.log(finding);
}
