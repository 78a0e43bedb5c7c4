import { expect, test } from 'vitest';
import { eventWord, figureAt, newsOf } from '../../src/web/alerts/words.js';
import { alert, reading } from '../http/samples.js';

const figure = 'horizons/1y/deflation';

test.each([
  [
    { value: 0.3567, threshold: 0.25 },
    '1y deflation probability was 35.67% when raised, above 25%.',
  ],
  [
    { figure: 'horizons/5y/breakevenPct', value: -0.5, threshold: 1 },
    '5y breakeven was −0.5% when raised, below 1%.',
  ],
  [
    { state: 'resolved', value: 0.1, figureValueRaised: 0.3 },
    '1y deflation probability was back to 10%. It was 30% when raised.',
  ],
  [
    { kind: 'spike', state: 'resolved', value: 0.01, figureValue: 0.96, figureValueRaised: 0.2 },
    '1y deflation probability had stopped moving fast, but still stood at 96%. It was 20% when raised.',
  ],
  [{ state: 'resolved', message: 'us-cv: the rule was removed.' }, 'The rule was removed.'],
  [
    {
      kind: 'silent',
      figure: undefined,
      message:
        'us: no usable tick for 10m of trading hours, so the figures of us-cv are stale. Check the feed.',
    },
    'No usable tick had come for 10m of trading hours, so the figures of us-cv were stale.',
  ],
])('an alert of %o reads in the past tense', (changes, words) => {
  expect(newsOf(alert({ figure, ...changes }).data)).toBe(words);
});

test.each([
  [{ figure, value: 0.1 }, 'Resolved'],
  [{ kind: 'health' }, 'Resolved'],
  [{ kind: 'spike', figure, value: 0.01 }, 'Levelled off'],
  [{ kind: 'health', withdrawn: true }, 'Withdrawn'],
  [{ figure }, 'Withdrawn'],
])('an alert that ends with %o reads %s', (changes, word) => {
  expect(eventWord(alert({ state: 'resolved', ...changes }).data)).toBe(word);
});

test.each([
  ['horizons/6m/deflation', 1],
  ['horizons/1y/below/-1/probability', 2],
  ['forwards/5y5y/breakevenPct', 3],
  ['book/positions/MADEUP001/floorValue', 4],
  ['book/perBpFactor/1', 6],
  ['fit/real/rmseBp', 7],
  ['bonds/MADEUP001/floorValue', undefined],
])('the figure now at %s', (path, value) => {
  const { data } = reading({
    horizons: [
      { years: 0.5, deflation: 1 },
      { years: 1, below: [{ pct: -1, probability: 2 }] },
    ],
    forwards: [{ startYears: 5, years: 5, breakevenPct: 3 }],
    book: { positions: [{ cusip: 'MADEUP001', floorValue: 4 }], perBpFactor: [5, 6] },
    fit: [{ kind: 'real', rmseBp: 7 }],
  });
  expect(figureAt(data, path)).toBe(value);
});
