import fc from 'fast-check';
import { EVERY_QUOTE, tradingDates } from './closes.js';
import { snapshot, tick } from './monitors.js';
import { moved } from './quotes.js';

const NAMES = Object.keys(EVERY_QUOTE);
const STEPS = 14;
/** The step on which May's CPI comes out. The last ten steps can be corrected. */
const CPI_STEP = 9;
const MAY_CPI = 220;

const quoteFault = fc.record({
  kind: fc.constantFrom('wrong', 'extra', 'lost'),
  step: fc.integer({ min: 4, max: STEPS - 1 }),
  name: fc.constantFrom(...NAMES),
  scale: fc.constantFrom(0.97, 1.02, 1.05, 3),
  delay: fc.nat(9),
});

export const faults = fc.record({
  quotes: fc.uniqueArray(quoteFault, {
    minLength: 1,
    maxLength: 5,
    selector: ({ step, name }) => `${step} ${name}`,
  }),
  cpi: fc.constantFrom('sound', 'wrong', 'disputed', 'cancelled'),
});

/**
 * Fourteen steps of made-up quotes, and the same with faults that later records put right: a wrong
 * closing quote, a stray one after it, a missing one, and a wrong CPI print.
 */
export function histories(cadence, { quotes, cpi }) {
  const dates =
    cadence === 'week' ? tradingDates('2008-04-09', STEPS, 7) : tradingDates('2008-06-02', STEPS);
  const print = (value, minute = 30) =>
    tick(`${dates[CPI_STEP]}T12:${minute}:00Z`, 'cpi:2008-05', value);
  const april = tick('2008-05-14T12:30:00Z', 'cpi:2008-04', 219.5);
  const [clean, spoilt] = [[april], [april]];
  const mends = dates.map(() => []);
  const mend = (step, delay, record) => mends[Math.min(STEPS - 1, step + delay)].push(record);

  dates.forEach((date, step) => {
    if (step === CPI_STEP) {
      clean.push(print(MAY_CPI));
      spoilt.push(print(cpi === 'sound' ? MAY_CPI : 229));
      if (cpi === 'disputed') spoilt.push(print(MAY_CPI, 31));
      if (cpi === 'cancelled') mend(step, 2, [{ ...print(229), action: 'cancel' }, print(MAY_CPI)]);
      else if (cpi !== 'sound') mend(step, 3, { ...print(MAY_CPI), action: 'correct' });
    }
    const morning = snapshot(`${date}T14:00:00Z`, moved(EVERY_QUOTE, step / 200));
    const closing = snapshot(`${date}T17:00:00Z`, moved(EVERY_QUOTE, step / 100));
    clean.push(morning, closing);
    const sent = closing.flatMap((right) => {
      const fault = quotes.find((one) => one.step === step && one.name === right.instrument);
      if (!fault) return right;
      const wrong = { ...right, value: right.value * fault.scale };
      if (fault.kind !== 'extra') {
        mend(step, fault.delay, { ...right, action: 'correct' });
        return fault.kind === 'lost' ? [] : wrong;
      }
      const extra = { ...wrong, time: `${date}T17:30:00Z` };
      mend(step, fault.delay, { ...extra, value: undefined, action: 'cancel' });
      return [right, extra];
    });
    spoilt.push(morning, sent, ...mends[step]);
  });
  return { clean, spoilt };
}
