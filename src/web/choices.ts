import { type Child, h } from './dom.js';

// What the viewer has chosen lives in the address, so a reload or a bookmark keeps the view.

export function chosen(key: string): string | undefined {
  return new URLSearchParams(location.hash.slice(1)).get(key) ?? undefined;
}

function choose(key: string, value: string): void {
  const choices = new URLSearchParams(location.hash.slice(1));
  choices.set(key, value);
  location.replace(`#${choices.toString()}`);
}

/** A button that chooses a value. It is plain markup: one listener serves them all. */
export function choice(
  key: string,
  value: string,
  pressed?: boolean,
  ...label: Child[]
): HTMLElement {
  const state = pressed === undefined ? undefined : String(pressed);
  return h('button', { 'data-key': key, 'data-value': value, 'aria-pressed': state }, ...label);
}

/** One of a few options, with the buttons that switch between them. */
export function switcher<Option extends { readonly id: string; readonly label: string }>(
  key: string,
  options: readonly Option[],
  fallback = options[0],
): { option: Option; buttons: HTMLElement } {
  const option = options.find(({ id }) => id === chosen(key)) ?? fallback;
  const buttons = options.map(({ id, label }) => choice(key, id, id === option.id, label));
  return {
    option,
    buttons: h('div', { class: 'switch', role: 'group', 'aria-label': key }, ...buttons),
  };
}

const SHORTCUTS = new Map([
  ['h', 'years'],
  ['m', 'monitor'],
  ['k', 'market'],
]);

function chooseNext(key: string, by: number): void {
  const buttons = [...document.querySelectorAll<HTMLElement>(`button[data-key="${key}"]`)];
  const current = buttons.findIndex((button) => button.ariaPressed === 'true');
  buttons.at((current + by) % buttons.length)?.click();
}

export function listenForChoices(changed: () => void): void {
  addEventListener('hashchange', changed);
  addEventListener('click', ({ target }) => {
    const button = target instanceof Element && target.closest<HTMLElement>('button[data-key]');
    const { key, value } = button ? button.dataset : {};
    if (key !== undefined && value !== undefined) choose(key, value);
  });
  addEventListener('keydown', (event) => {
    const key = SHORTCUTS.get(event.key.toLowerCase());
    if (key === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
    chooseNext(key, event.shiftKey ? -1 : 1);
  });
}
