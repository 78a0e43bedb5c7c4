import { parseDay } from '../../market/dates.js';
import { type Child, h } from './dom.js';

// What the viewer has chosen lives in the address, so a reload or a bookmark keeps the view.

/** An empty value takes a choice away. */
export type Choices = Readonly<Record<string, string>>;

export const TABS = ['overview', 'tips', 'history', 'models', 'alerts'] as const;
export type Tab = (typeof TABS)[number];

/** These are places that Back returns from. The rest only adjust a view. */
const PLACES = ['tab', 'asOf'];

const current = (): URLSearchParams => new URLSearchParams(location.hash.slice(1));

export function chosen(key: string): string | undefined {
  return current().get(key) || undefined;
}

export function chosenDate(key: string): string | undefined {
  const date = chosen(key);
  return date !== undefined && parseDay(date) !== undefined ? date : undefined;
}

/** A bookmark from before the page had tabs opens the one that its choices were made on. */
export function chosenTab(): Tab {
  const has = (...keys: string[]): boolean => keys.some((key) => chosen(key) !== undefined);
  const implied = has('figure', 'span')
    ? 'history'
    : has('floors', 'quoted', 'pairs')
      ? 'tips'
      : 'overview';
  return TABS.find((tab) => tab === chosen('tab')) ?? implied;
}

export function choose(choices: Choices): void {
  const next = current();
  next.set('tab', chosenTab());
  const isNewPlace = PLACES.some((key) => key in choices && choices[key] !== (next.get(key) ?? ''));
  for (const [key, value] of Object.entries(choices)) {
    if (value === '') next.delete(key);
    else next.set(key, value);
  }
  history[isNewPlace ? 'pushState' : 'replaceState'](null, '', `#${next.toString()}`);
  dispatchEvent(new HashChangeEvent('hashchange'));
}

interface Look {
  readonly pressed?: boolean;
  readonly class?: string;
  readonly title?: string;
}

/** A button that makes choices. It is plain markup: one listener serves them all. */
export function choice(
  choices: Choices,
  { pressed, ...look }: Look,
  ...label: Child[]
): HTMLElement {
  const state = pressed === undefined ? undefined : String(pressed);
  const encoded = new URLSearchParams(choices).toString();
  return h(
    'button',
    { type: 'button', ...look, 'data-choices': encoded, 'aria-pressed': state },
    ...label,
  );
}

export const link = (choices: Choices, ...label: Child[]): HTMLElement =>
  choice(choices, { class: 'link' }, ...label);

/** A button that shows only a sign. Its name is for the tooltip and for screen readers. */
export function signButton(choices: Choices, sign: string, name: string): HTMLElement {
  return choice(
    choices,
    { title: name, class: 'step' },
    h('span', { 'aria-hidden': 'true' }, sign),
    h('span', { class: 'unseen' }, name),
  );
}

export const group = (label: string, ...buttons: Child[]): HTMLElement =>
  h('div', { class: 'switch', role: 'group', 'aria-label': label }, ...buttons);

/** One of a few options, with the buttons that switch between them. The first is the default. */
export function switcher<Option extends { readonly id: string; readonly label: string }>(
  key: string,
  label: string,
  options: readonly Option[],
): { option: Option; buttons: HTMLElement } {
  const option = options.find(({ id }) => id === chosen(key)) ?? options[0];
  const buttons = options.map(({ id, label }) =>
    choice({ [key]: id }, { pressed: id === option.id }, label),
  );
  return { option, buttons: group(label, ...buttons) };
}

export function listenForChoices(changed: () => void): void {
  addEventListener('hashchange', changed);
  addEventListener('click', ({ target }) => {
    const button = target instanceof Element && target.closest<HTMLElement>('[data-choices]');
    if (button) choose(Object.fromEntries(new URLSearchParams(button.dataset.choices)));
  });
}

/** What this browser keeps between visits. Storage may be forbidden, and then nothing is kept. */
export function remembered(key: string, value?: string): string | undefined {
  try {
    if (value !== undefined) localStorage.setItem(`deflation-monitor.${key}`, value);
    return localStorage.getItem(`deflation-monitor.${key}`) ?? undefined;
  } catch {
    return value;
  }
}
