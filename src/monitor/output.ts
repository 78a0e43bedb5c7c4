import type { Action } from './alerts/actions.js';
import type { Alert } from './alerts/alert.js';
import type { Reading } from './reading.js';
import type { Rejection } from './rejection.js';

/** What the pipeline gives its sinks. */
export type Output =
  | { readonly type: 'reading'; readonly data: Reading }
  | { readonly type: 'alert'; readonly data: Alert }
  | { readonly type: 'action'; readonly data: Action }
  | { readonly type: 'rejected'; readonly data: Rejection };
