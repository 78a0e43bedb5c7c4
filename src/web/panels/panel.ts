import type { Reading } from '../../monitor/reading.js';
import { byId, type Child, h, show } from '../dom.js';
import { colourOf, type View } from '../view.js';

export const title = (text: string): HTMLElement => h('h2', {}, text);
export const aside = (...text: Child[]): HTMLElement => h('span', { class: 'aside' }, ...text);
export const note = (...text: Child[]): HTMLElement => h('p', { class: 'note' }, ...text);

/** A monitor's name beside its colour. */
export function monitorName(reading: Reading, { readings }: View): HTMLElement {
  const swatch = h('i', { class: `swatch ${colourOf(reading, readings)}` });
  return h('span', { class: 'monitor' }, swatch, reading.monitor);
}

export function showPanel(id: string, heading: Child[], ...body: Child[]): void {
  const section = byId(id);
  section.hidden = false;
  show(section, h('header', {}, ...heading), ...body);
}

export function hidePanel(id: string): void {
  byId(id).hidden = true;
}
