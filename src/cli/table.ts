import Table from 'cli-table3';

const BORDERS = ['top', 'bottom', 'left', 'right', 'mid'].flatMap((side) =>
  ['', '-mid', '-left', '-right'].map((part) => [side + part, '']),
);

/** A plain table for a terminal. The first `textColumns` are set to the left, the rest to the right. */
export function formatTable(head: string[], rows: string[][], textColumns = 1): string {
  const table = new Table({
    head,
    colAligns: head.map((_, column) => (column < textColumns ? 'left' : 'right')),
    chars: { ...(Object.fromEntries(BORDERS) as Record<string, string>), middle: '  ' },
    style: { head: [], border: [], 'padding-left': 0, 'padding-right': 0 },
  });
  table.push(...rows);
  return `${table.toString().replace(/ +$/gm, '')}\n`;
}

/** A figure that a model cannot give shows as a dash. */
export function fixed(value: number | undefined, decimals: number): string {
  return value === undefined ? '-' : value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '');
}

export function percent(probability: number | undefined): string {
  return probability === undefined ? '-' : `${fixed(100 * probability, 2)}%`;
}

export const BEYOND_NOTE = '* Longer than the model was fitted to.\n';

/** The mark that `BEYOND_NOTE` explains. */
export function beyond({ extrapolated }: { extrapolated?: true }): string {
  return extrapolated ? '*' : '';
}
