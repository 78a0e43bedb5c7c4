import type { Reading } from '../../monitor/reading.js';
import { h } from '../dom.js';
import { dateMinute, fixed } from '../format.js';
import { isBehind, isHealthy, type View } from '../view.js';
import { aside, monitorName, note, showPanel, title } from './panel.js';

export const HEALTH_WORDS = { ok: 'healthy', warming: 'warming up', degraded: 'degraded' };

export function statusOf(reading: Reading, readings: readonly Reading[]): HTMLElement {
  const { status } = reading.health;
  return isBehind(reading, readings)
    ? h('span', { class: 'tag degraded' }, 'behind')
    : h('span', { class: `tag ${status}` }, HEALTH_WORDS[status]);
}

export function showHealth(view: View): void {
  const { readings } = view;
  const healthy = readings.filter((reading) => isHealthy(reading, readings)).length;
  const entries = readings.map((reading) => {
    const fits = reading.fit.map(({ kind, rmseBp }) => `${kind} ${fixed(rmseBp, 1)}`);
    return h(
      'li',
      {},
      h('div', { class: 'line' }, monitorName(reading, view), statusOf(reading, readings)),
      isBehind(reading, readings) &&
        h('p', {}, `Its last reading is from ${dateMinute(reading.time)}.`),
      ...reading.health.reasons.map(({ message }) => h('p', {}, message)),
      note(fits.length > 0 ? `Misfit in bp: ${fits.join(', ')}` : 'No quotes in this step'),
    );
  });
  showPanel(
    'health',
    [title('Health'), aside(`${healthy} of ${readings.length} healthy`)],
    h('ul', {}, ...entries),
  );
}
