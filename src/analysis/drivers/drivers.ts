import { type Day, formatDay, monthOf } from '../../market/dates.js';
import { InputError } from '../../market/input-error.js';
import type { Model } from '../../models/model.js';
import { curvesIn } from '../../monitor/coverage.js';
import type { State } from '../../numerics/affine.js';
import { normalCdf } from '../../numerics/normal.js';
import { type Observation, regress } from '../../numerics/regression.js';
import { lawOf } from '../../pricing/horizon.js';
import { filterThrough, type Sample } from '../calibration/sample.js';
import { frequencyOf, type NamedSeries } from '../dated-series.js';

export interface Driver extends NamedSeries {
  /** `level` is for a series that is already a change or a return. */
  readonly as: 'change' | 'percent-change' | 'level';
}

export interface DriverQuestion {
  readonly horizons: readonly number[];
  readonly priced: boolean;
  readonly lags: number;
  readonly from?: Day;
  readonly to?: Day;
}

export interface DriverRegression {
  readonly years: number;
  readonly period: 'month' | 'quarter';
  readonly observations: number;
  readonly from: string;
  readonly to: string;
  readonly adjustedR2: number;
  /** The constant first. Coefficients are in percentage points of probability. */
  readonly terms: readonly {
    readonly name: string;
    readonly coefficient: number;
    readonly standardError: number;
    readonly t: number;
    readonly pValue: number;
  }[];
}

const SPARE_OBSERVATIONS = 10;

/** Fleckenstein, Longstaff and Lustig (2017), Table 10: changes in deflation risk on other series. */
export function driverRegressions(
  model: Model,
  sample: Sample,
  drivers: readonly Driver[],
  { horizons, priced, lags, from = -Infinity, to = Infinity }: DriverQuestion,
): DriverRegression[] {
  const period = drivers.some((driver) => frequencyOf(driver) === 'quarter') ? 'quarter' : 'month';
  const monthly = drivers.find(
    (driver) => driver.as === 'level' && frequencyOf(driver) === 'month',
  );
  if (monthly && period === 'quarter') {
    throw new InputError(
      `${monthly.name} gives each month's change, but another series makes the regression quarterly: give it by quarters`,
    );
  }
  const periodOf = (day: Day): number => Math.floor(monthOf(day) / (period === 'quarter' ? 3 : 1));
  const regressors = drivers.map((driver) => regressorOf(driver, periodOf, to));

  const closes = new Map<number, { day: Day; state: State }>();
  filterThrough(model, sample, ({ state, measurements }, day) => {
    // Without one of its curves the model is guessing, and its changes are not the market's.
    const present = curvesIn(measurements);
    const isObserved = model.needs.every((curve) => curve === 'option' || present.includes(curve));
    if (isObserved && day <= to) closes.set(periodOf(day), { day, state });
  });

  return horizons.map((years) => {
    const law = lawOf(model, priced ? 'priced' : 'real-world', model.horizon(years));
    const points = (at: number): number => {
      const close = closes.get(at);
      return close ? 100 * law.cdf(close.state, 0) : NaN;
    };
    const rows = [...closes]
      .filter(([, { day }]) => day >= from)
      .map(([at, { day }]) => {
        const x = regressors.map((valueAt) => valueAt(at));
        return { period: at, day, y: points(at) - points(at - 1), x };
      })
      .filter(({ y, x }) => [y, ...x].every(Number.isFinite));
    const fitted = fit(rows, drivers, lags, period);
    const [first, last] = [rows[0], rows[rows.length - 1]].map(({ day }) => formatDay(day));
    return { years, period, observations: rows.length, from: first, to: last, ...fitted };
  });
}

/** Each period's last value, against that of the period before. NaN where either is missing. */
function regressorOf(
  { name, points, as }: Driver,
  periodOf: (day: Day) => number,
  to: Day,
): (period: number) => number {
  const bad = as === 'percent-change' && points.find(({ value }) => value <= 0);
  if (bad) {
    throw new InputError(
      `${name} is ${bad.value} on ${formatDay(bad.day)}, so it has no percentage change`,
    );
  }
  const last = new Map(
    points.filter(({ day }) => day <= to).map(({ day, value }) => [periodOf(day), value]),
  );
  return (period) => {
    const [now = NaN, before = NaN] = [last.get(period), last.get(period - 1)];
    return { level: now, change: now - before, 'percent-change': 100 * (now / before - 1) }[as];
  };
}

function fit(
  rows: readonly Observation[],
  drivers: readonly Driver[],
  lags: number,
  period: string,
): Pick<DriverRegression, 'adjustedR2' | 'terms'> {
  const names = drivers.map(({ name }) => name);
  const needed = names.length + SPARE_OBSERVATIONS;
  if (rows.length < needed) {
    throw new InputError(
      `only ${rows.length} ${period}s have both a change in the probability and every series, and the regression needs ${needed}`,
    );
  }
  if (rows.every(({ y }) => y === 0)) {
    throw new InputError('the probability never changes, so there is nothing to explain');
  }
  const regression = regress(rows, lags);
  if (!regression) {
    throw new InputError(
      `of ${names.join(', ')}, one is constant or a combination of the others: leave it out`,
    );
  }
  const terms = ['constant', ...names].map((name, i) => {
    const [coefficient, standardError] = [regression.coefficients[i], regression.standardErrors[i]];
    const t = coefficient / standardError;
    return { name, coefficient, standardError, t, pValue: 2 * normalCdf(-Math.abs(t)) };
  });
  return { adjustedR2: regression.adjustedR2, terms };
}
