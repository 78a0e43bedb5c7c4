import { InfluxClient } from '../../sinks/influx/client.js';
import { canSetUp, inspect, instructions } from '../../sinks/influx/set-up.js';
import type { InfluxSettings } from '../../sinks/influx/settings.js';
import { attempt, type Finding } from './finding.js';

/** Names InfluxDB's version, and whatever the user must create there. */
export function checkInflux(settings: InfluxSettings): Promise<Finding> {
  const client = new InfluxClient(settings);
  return attempt('influx', async () => {
    const setUp = await inspect(client, settings);
    const server = `${client.label} is version ${setUp.version.name}`;
    if (setUp.steps.length > 0) {
      if (!(await canSetUp(client, setUp))) throw new Error(`${server}. ${instructions(setUp)}`);
      return `${server}; the monitor will set up the database ${settings.database}`;
    }
    const ready = `${server}, and the database ${settings.database} is ready`;
    if (!setUp.cannotDelete) return ready;
    const detail = `${ready}. A restated close may keep old figures there: ${setUp.cannotDelete}`;
    return { status: 'warning', detail };
  }).finally(() => client.close());
}
