import type { Reading } from '../../monitor/reading.js';
import type { Failure } from '../data/remote.js';
import { colourOf, isBehind, type View } from '../data/view.js';
import { byId, type Child, h, show } from './dom.js';
import { duration } from './format.js';

export const HEALTH_WORDS = { ok: 'healthy', warming: 'warming up', degraded: 'degraded' };

export const title = (text: string): HTMLElement => h('h2', {}, text);
export const aside = (...text: Child[]): HTMLElement => h('span', { class: 'aside' }, ...text);
export const note = (...text: Child[]): HTMLElement => h('p', { class: 'note' }, ...text);
export const caution = (...text: Child[]): HTMLElement => h('p', { class: 'caution' }, ...text);
export const tag = (tone: string, text: string): HTMLElement =>
  h('span', { class: `tag ${tone}` }, text);

/** A label and its figure, as one line of a `dl`. */
export function fact(label: string, ...value: Child[]): HTMLElement {
  return h('div', {}, h('dt', {}, label), h('dd', {}, ...value));
}

/** A monitor's name beside its colour. */
export function monitorName(monitor: string, view: View): HTMLElement {
  return h(
    'span',
    { class: 'monitor' },
    h('i', { class: `swatch ${colourOf(monitor, view)}` }),
    monitor,
  );
}

export function healthTag(reading: Reading, { readings }: View): HTMLElement {
  const { status } = reading.health;
  return isBehind(reading, readings)
    ? tag('degraded', 'behind')
    : tag(status, HEALTH_WORDS[status]);
}

/** Says that something could not be fetched, why, and when it will be tried again. */
export function failureNote(what: string, failure: Failure | undefined): HTMLElement | undefined {
  if (!failure) return undefined;
  const waitMs = failure.retryAt - Date.now();
  const retry = waitMs > 0 ? ` Trying again in ${duration(waitMs + 999)}.` : ' Trying again.';
  return h(
    'p',
    { class: 'caution failure' },
    h('b', {}, `${what} could not be loaded.`),
    ` ${failure.message}`,
    waitMs < Infinity && retry,
  );
}

export function showPanel(id: string, heading: Child[], ...body: Child[]): void {
  const section = byId(id);
  section.hidden = false;
  show(section, h('header', {}, ...heading), ...body);
}

export function hidePanel(id: string): void {
  byId(id).hidden = true;
}
