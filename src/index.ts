export type { Alert } from './monitor/alerts/alert.js';
export type { Reading } from './monitor/reading.js';
