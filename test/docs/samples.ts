import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadModel } from '../../src/sources/parameter-files.js';
import { formatDay, formatMonth } from '../../src/market/dates.js';
import { Random } from '../../src/numerics/random.js';
import { figureChoicesSchema } from '../../src/pricing/figure-choices.js';
import { Pricer } from '../../src/pricing/pricer.js';
import { lines } from '../support/files.js';
import { day } from '../support/monitors.js';
import { stepperOf } from '../support/simulation.js';

const MODEL = 'afns-cv/clr-2010';
const TENORS = [1, 2, 3, 5, 7, 10];

/** Writes the files that the manual's examples name: six made-up years of Fridays, to 2008. */
export function writeSamples(folder) {
  const random = new Random(5);
  const step = stepperOf(MODEL, random);
  const pricer = new Pricer(loadModel(MODEL), figureChoicesSchema.parse({ horizons: TENORS }));
  const x = [0.055, -0.025, -0.02, 0.028];
  const weeks = Array.from({ length: 313 }, (_, week) => {
    step(x, 7 / 365.25);
    return { date: formatDay(day('2003-01-03') + 7 * week), horizons: pricer.horizons([...x]) };
  });
  const write = (name, ...rows) => writeFileSync(join(folder, name), lines(...rows));
  const noisy = (value, size) => (value + size * random.normal()).toFixed(3);
  const writeCurves = (name, ...curves) => {
    const columns = curves.flatMap(([kind, figure, from]) =>
      TENORS.flatMap((years, i) =>
        years >= from ? [{ title: `${kind}:${years}y`, figure, i }] : [],
      ),
    );
    const rows = weeks.map(({ date, horizons }) => [
      date,
      ...columns.map(({ figure, i }) => noisy(horizons[i][figure], 0.03)),
    ]);
    write(name, ['date', ...columns.map(({ title }) => title)], ...rows);
  };
  const [nominal, real] = [
    ['nominal-zero', 'nominalZeroPct', 1],
    ['real-zero', 'realZeroPct', 5],
  ];
  writeCurves('yields.csv', nominal, real);
  writeCurves('nominal.csv', nominal);
  writeCurves('real.csv', real);
  writeCurves('swaps.csv', ['inflation-swap', 'breakevenPct', 1]);

  const cpi = Array.from(
    { length: 348 },
    (_, i) => `${formatMonth(12 * 1980 + i)},${noisy(100 * 1.002 ** i, 0.3)}`,
  );
  write('cpi.csv', 'month,index', ...cpi);
  // The reference CPI of 15 April lies 14 days in 30 from January's index to February's.
  const [january, february] = cpi.slice(-12).map((row) => Number(row.split(',')[1]));
  const baseCpi = (january + (14 / 30) * (february - january)).toFixed(5);
  write(
    'tips.csv',
    'cusip,maturity,datedDate,coupon,baseCpi',
    `000000AA0,2013-04-15,2008-04-15,0.01,${baseCpi}`,
  );
  write('book.csv', 'cusip,face', '000000AA0,1000000');
  for (const name of ['VIXCLS', 'SP500']) {
    write(
      `${name}.csv`,
      `observation_date,${name}`,
      ...weeks.map(({ date }) => `${date},${noisy(50, 5)}`),
    );
  }
}
