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

interface Doubts {
  readonly extrapolated?: true;
  readonly indicative?: string;
}

const NOTES = {
  '*': 'Longer than the model was fitted to.',
  '!': "The model is far from this bond's price: do not book its floor.",
};

/** The mark that `markNotes` explains. */
export function markOf({ extrapolated, indicative }: Doubts): string {
  if (extrapolated) return '*';
  return indicative ? '!' : '';
}

export function markNotes(items: readonly Doubts[]): string {
  const used = new Set(items.map(markOf));
  return Object.entries(NOTES)
    .map(([mark, note]) => (used.has(mark) ? `${mark} ${note}\n` : ''))
    .join('');
}

/** With a plus sign, unless it shows as zero. */
export function signed(text: string): string {
  return /^[\d.,]*[1-9]/.test(text) ? `+${text}` : text;
}

/** Whole currency units, or cents where the amount is small. */
export function money(amount: number | undefined): string {
  if (amount === undefined) return '-';
  const maximumFractionDigits = Math.abs(amount) < 100 ? 2 : 0;
  return amount.toLocaleString('en-US', { maximumFractionDigits }).replace(/^-0$/, '0');
}
