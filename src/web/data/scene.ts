import type { MarketStatus } from '../../http/status.js';
import { chosen, chosenDate } from '../ui/address.js';
import { LocalTime } from '../ui/local-time.js';
import { type Freshness, freshnessOf, hasClosed } from './freshness.js';
import type { Store } from './store.js';
import { monitorsOf, newestTime, type View, viewOf } from './view.js';

/** What one draw of the page shows: the viewer's choices, applied to what the server has said. */
export interface Scene {
  readonly market?: string;
  readonly status?: MarketStatus;
  readonly local: LocalTime;
  /** Of the live stream, even while a past close is on screen. */
  readonly freshness: Freshness;
  readonly asOf?: string;
  /** The date of the newest readings, if it has no close yet. */
  readonly openDay?: string;
  /** Absent while there is no reading to show. */
  readonly view?: View;
}

export function sceneOf(store: Store, now: number): Scene {
  const { connection, live } = store;
  const markets = store.markets();
  const market = markets.find((one) => one === chosen('market')) ?? markets.at(0);
  const status = connection.status?.markets.find((one) => one.market === market);
  const local = LocalTime.in(status?.timeZone);
  const latest = live.readings(market);
  const freshness = freshnessOf(
    {
      link: connection.link,
      ready: connection.status?.ready,
      session: status?.session,
      readings: latest,
      arrival: live.arrival(market),
      lagMs: live.lagMs(now),
      local,
    },
    now,
  );

  const asOf = chosenDate('asOf');
  const monitors = monitorsOf(status, latest);
  const names = monitors.map(({ monitor }) => monitor);
  const readings = asOf === undefined || names.length === 0 ? latest : store.closesBy(asOf, names);
  const view = viewOf(
    readings,
    { monitors, local, asOf },
    { monitor: chosen('monitor'), years: chosen('years') },
  );
  const isOpen = latest.length > 0 && !hasClosed(latest);
  const openDay = isOpen ? local.day(newestTime(latest)) : undefined;
  return { market, status, local, freshness, asOf, openDay, view };
}
