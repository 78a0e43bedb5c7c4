// The package's whole library. Whatever is exported here is kept for ever, so add little.
export { createMonitor, monitorTicks } from './library/monitor.js';
export type { DeflationMonitor, MonitorOutput, TickRecord } from './library/monitor.js';
export type { MonitorOptions } from './library/options.js';
export { priceFloor } from './library/price-floor.js';
export type { FloorPrice, FloorTerms } from './library/price-floor.js';
export type { Reading } from './monitor/reading.js';
export type { Rejection } from './monitor/rejection.js';
