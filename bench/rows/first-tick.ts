import assert from 'node:assert/strict';
import { tickPath } from '../support/tick-path.js';
import { loadHistory, outstanding } from '../support/history.js';
import { heading, table } from '../support/report.js';
import { plainMonitor } from '../support/setups.js';
import { ticksByDay } from '../support/ticks.js';
import { median } from '../support/timing.js';

const DAYS = 30;
const TICKS_A_DAY = 300;

const { closes, periods, reference, source } = await loadHistory();
heading(
  'The first tick of a day',
  `It commits the day before, gives its final reading and rebuilds every bond's coefficients. ${DAYS} days of ${source}, by the clock.`,
);

const rows: (string | number)[][] = [];
for (const { name, from, cv, sv } of periods) {
  const days = ticksByDay(closes, { from, days: DAYS, perDay: TICKS_A_DAY });
  for (const model of [cv, sv]) {
    const take = tickPath([plainMonitor(model)], reference);
    const [opening, ...later] = days.map((ticks) =>
      ticks.map((tick) => {
        const started = performance.now();
        assert.ok(take(tick) > 0);
        return performance.now() - started;
      }),
    );
    const firsts = later.map(([first]) => first);
    rows.push([
      `${model} in ${name}`,
      outstanding(reference, from).length,
      median(later.flat()),
      median(firsts),
      Math.max(...firsts),
      opening[0],
    ]);
  }
}
table(['Milliseconds', 'TIPS', 'Any tick', 'First of a day', 'Its worst', 'First ever'], rows);
