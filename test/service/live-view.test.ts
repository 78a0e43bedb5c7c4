import { expect, test } from 'vitest';
import { setupOf } from '../../src/monitor/setup.js';
import { LiveView } from '../../src/service/live-view.js';
import { alert } from '../http/samples.js';

test('an alert that the restored state lacks ends with no value, as it was not seen to clear', () => {
  const remembered = [];
  const page = { remember: ({ data }) => remembered.push(data), describe() {}, recall() {} };
  const view = new LiveView(page);
  view.remember(alert({ figure: 'horizons/1y/deflation', value: 0.4, figureValue: 0.4 }));
  const alerts = { actions: [], firing: () => [], save: () => ({ alerts: [] }) };
  const setup = setupOf([], { bonds: [], cpi: [] }, 0);
  view.show({}, { market: 'us', latest: new Map(), alerts, setup });
  expect(remembered[1]).toMatchObject({ state: 'resolved', figureValueRaised: 0.4 });
  expect(remembered[1]).not.toHaveProperty('value');
});
