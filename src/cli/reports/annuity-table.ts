import type { AnnuityFigures, Assumption, Measures, Risk } from '../../analysis/annuity/figures.js';
import { formatTable, money } from '../table.js';

const LONGEST_BAR = 40;

const ASSUMPTIONS: Record<Assumption, string> = {
  'anticipated-inflation': 'anticipated inflation',
  'nominal-rate': 'nominal rate only',
  'generalised-wilkie': 'generalised Wilkie',
};
const INDEXATIONS: Record<AnnuityFigures['indexation'], string> = {
  none: 'not indexed',
  indexed: 'indexed',
  floored: 'indexed with a floor',
};

export function formatAnnuity(figures: AnnuityFigures): string {
  const { lives, age, payment, indexation, spreadPct, paths, seed, comparisons } = figures;
  const level = `${Number((100 * figures.confidence).toPrecision(8))}%`;
  const labels: [keyof Measures, string][] = [
    ['mean', 'mean'],
    ['valueAtRisk', `value at risk, ${level}`],
    ['tailExpectation', `tail expectation, ${level}`],
    ['floorCost', indexation === 'floored' ? 'cost of the floor' : 'a floor would add'],
  ];
  const risks: Risk[] = [figures, ...(comparisons ?? [])];
  const rows = labels
    .filter(([key]) => figures[key] !== undefined)
    .flatMap(([key, label]) => [
      [label, ...risks.map((risk) => money(risk[key]))],
      ['  simulation error', ...risks.map((risk) => money(risk.standardErrors[key]))],
    ]);
  const names = comparisons
    ? ['full model', ...comparisons.map(({ assumption }) => ASSUMPTIONS[assumption])]
    : [''];
  return [
    `${money(lives)} aged ${age}, each paid ${money(payment)} a year, ${INDEXATIONS[indexation]}.\n` +
      `Discounted at ${spreadPct}% over the nominal rate, on ${money(paths)} paths with seed ${seed}.\n`,
    formatTable(['Present value', ...names], rows) +
      (comparisons && indexation !== 'none'
        ? 'A nominal rate alone cannot index payments, so it is left out.\n'
        : ''),
    formatHistogram(figures),
  ].join('\n');
}

function formatHistogram({ histogram, valueAtRisk }: Risk): string {
  const { from, step, counts, beyond } = histogram;
  const bins = [...counts, beyond].map((count, i) => ({ start: from + i * step, count }));
  const [head, ...lines] = formatTable(
    ['from', 'paths'],
    bins.map(({ start, count }) => [money(start), money(count)]),
    0,
  ).split('\n');
  const most = Math.max(...counts);
  const bars = bins.map(({ start, count }, i) => {
    const isLast = i === counts.length;
    const holdsRisk = valueAtRisk >= start && (isLast || valueAtRisk < start + step);
    const bar = '#'.repeat(Math.round((LONGEST_BAR * count) / most));
    const parts = [lines[i], bar, isLast ? 'and above' : '', holdsRisk ? '< value at risk' : ''];
    return parts.filter((part) => part !== '').join('  ');
  });
  return `${[head, ...bars].join('\n')}\n`;
}
