import { expect, test } from 'vitest';
import { densityCurves } from '../../src/web/models/density-curves.js';

const grid = { stepPct: 1, realWorld: [0, 4, 8], priced: [8, 4, 0] };

test('a grid that straddles zero gains a point there, on the line between its neighbours', () => {
  expect(densityCurves({ ...grid, fromPct: -0.25 })).toEqual({
    pcts: [-0.25, 0, 0.75, 1.75],
    realWorld: [0, 1, 4, 8],
    priced: [8, 7, 4, 0],
  });
});

test.each([-1, 0.5, -5])('a grid from %s is left alone', (fromPct) => {
  expect(densityCurves({ ...grid, fromPct }).pcts).toEqual([fromPct, fromPct + 1, fromPct + 2]);
});
