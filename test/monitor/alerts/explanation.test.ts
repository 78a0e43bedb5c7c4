import { expect, it } from 'vitest';
import { day, feed, snapshot, watchOf } from '../../support/monitors.js';
import { CPI, moved, YIELDS } from '../../support/quotes.js';
import { expectValid } from '../../support/schemas.js';
import { engineOf } from './readings.js';

const MODEL = 'afns-sv/clr-2009';
const tips = (cusip: string, maturity: string, baseCpi: number) => ({
  kind: 'tips',
  cusip,
  maturity: day(maturity),
  datedDate: day('2008-04-15'),
  coupon: 0.01,
  baseCpi,
});
const bonds = [tips('AAAAAAAA1', '2013-04-15', 219), tips('BBBBBBBB2', '2011-04-15', 221)];
const HELD = [{ cusip: 'AAAAAAAA1', face: 50e6 }];
const BOUGHT = [
  { cusip: 'AAAAAAAA1', face: 40e6 },
  { cusip: 'BBBBBBBB2', face: 90e6 },
];
const SCARE = moved(moved(YIELDS, 0.9, 'real-zero:5y'), 0.5, 'real-zero:8y');

/** Closes on calm quotes, then takes these a week later, holding these positions. */
function nextWeek(quotes, positions = HELD, rule?, model = MODEL) {
  const watchWith = (held) => watchOf(model, { reference: { bonds, cpi: CPI, positions: held } });
  const [before, after] = [watchWith(HELD), watchWith(positions)];
  const { finals } = feed(before, [snapshot('2008-09-03', YIELDS), snapshot('2008-09-05', YIELDS)]);
  after.restore(before.save());
  const [reading] = feed(after, [snapshot('2008-09-12T15:00:00Z', quotes)], {
    end: false,
  }).readings;
  const engine = engineOf(...(rule ? [{ kind: 'level', name: 'rule', ...rule }] : []));
  const close = finals.at(-1);
  return { close, reading, alerts: [close, reading].flatMap((one) => engine.evaluate(one)) };
}

it("tells which quotes moved the par spread, in the par spread's own unit", () => {
  const spread = (quotes) => nextWeek(quotes).reading.parSpreadBp;
  const { close, reading } = nextWeek(SCARE);
  const rule = { figure: 'parSpreadBp', above: close.parSpreadBp + 0.01 };
  const { alerts } = nextWeek(SCARE, HELD, rule);
  expectValid('alert', ...alerts);
  const [{ explanation, message }] = alerts;

  const movers = ['real-zero:8y', 'real-zero:5y'];
  expect(explanation.change).toBeCloseTo(reading.parSpreadBp - close.parSpreadBp, 6);
  expect(explanation.time).toBeCloseTo(spread(YIELDS) - close.parSpreadBp, 3);
  expect(explanation.quotes.map(({ instrument }) => instrument)).toEqual(movers);
  // With two quotes, Shapley's value is the mean of moving each one first and last.
  const [first, other] = movers.map((id) => spread({ ...YIELDS, [id]: SCARE[id] }));
  const shapley = (first - spread(YIELDS) + spread(SCARE) - other) / 2;
  expect(explanation.quotes[0].contribution / shapley).toBeCloseTo(1, 1);
  expect(message).toMatch(/it has moved \+[\d.]+ bp, most through real-zero:8y \(\+/);
  expect(message).not.toMatch(/probability/);
});

it.each([
  ['floorValue', MODEL],
  ['perBpBreakeven', MODEL],
  ['vega', MODEL],
  ['floorValue', 'joint/us-2026'],
])("splits the move of the book's %s under %s", (key, model) => {
  const value = (quotes, positions) =>
    nextWeek(quotes, positions, undefined, model).reading.book[key];
  const { close, reading } = nextWeek(SCARE, BOUGHT, undefined, model);
  const halfway = (close.book[key] + reading.book[key]) / 2;
  const rule = { figure: `book/${key}`, [halfway > close.book[key] ? 'above' : 'below']: halfway };
  const [{ explanation, message }] = nextWeek(SCARE, BOUGHT, rule, model).alerts;

  const [unmoved, repriced] = [value(YIELDS, HELD), value(SCARE, HELD)];
  const expected = {
    time: unmoved - close.book[key],
    market: repriced - unmoved,
    positions: reading.book[key] - repriced,
  };
  for (const [part, amount] of Object.entries(expected)) {
    expect(explanation[part] / amount, part).toBeCloseTo(1, 2);
  }
  expect(message).toMatch(
    /: market [+-][\d,.]+, time [+-][\d,.]+, changed positions [+-][\d,.]+\./,
  );
});

it('gives a rule that is newer than the last close what the quotes did', () => {
  const { reading } = nextWeek(SCARE);
  const engine = engineOf({ kind: 'level', name: 'rich', figure: 'bonds/*/floorValue', above: 0 });
  const alerts = engine.evaluate(reading);
  const unmoved = nextWeek(YIELDS).reading.bonds;
  expect(alerts.map(({ explanation }) => explanation.market)).toEqual(
    reading.bonds.map(({ floorValue }, i) => expect.closeTo(floorValue - unmoved[i].floorValue, 4)),
  );
  expect(alerts[0].message).toMatch(/the quotes have moved it \+/);
});
