import type { MonoTypeOperatorFunction } from 'rxjs';
import type { AlertEngine } from '../monitor/alerts/alert-engine.js';
import type { Output } from '../monitor/output.js';
import { stage } from './stage.js';

/** Follows each reading with the alerts that it raises or clears. */
export function raiseAlerts(engine: AlertEngine): MonoTypeOperatorFunction<Output> {
  return stage((output) => {
    const alerts = output.type === 'reading' ? engine.evaluate(output.data) : [];
    return [output, ...alerts.map((data): Output => ({ type: 'alert', data }))];
  });
}
