import { choose, TABS } from '../ui/address.js';
import { byId } from '../ui/dom.js';

const buttonsIn = (id: string): HTMLElement[] => [...byId(id).querySelectorAll('button')];

function pressNext(id: string, by: number): void {
  const buttons = buttonsIn(id);
  const pressed = buttons.findIndex((button) => button.ariaPressed === 'true');
  buttons.at((pressed + by) % buttons.length)?.click();
}

function nextMonitor(by: number): void {
  const { options, selectedIndex } = byId('monitor') as HTMLSelectElement;
  const next = [...options].at((selectedIndex + by) % options.length);
  if (next) choose({ monitor: next.value });
}

/** `by` is -1 with Shift held. */
const SHORTCUTS = new Map<string, (by: number) => void>([
  ...TABS.map((tab, index) => [String(index + 1), () => choose({ tab })] as const),
  ['h', (by) => pressNext('horizons', by)],
  ['k', (by) => pressNext('markets', by)],
  ['m', nextMonitor],
  ['[', () => buttonsIn('steps')[0].click()],
  [']', () => buttonsIn('steps')[1].click()],
  ['l', () => choose({ asOf: '' })],
  [
    '/',
    () => {
      choose({ tab: 'tips' });
      byId('find').focus();
    },
  ],
]);

export function listenForShortcuts(): void {
  addEventListener('keydown', (event) => {
    const act = SHORTCUTS.get(event.key.toLowerCase());
    const isTyping = event.target instanceof Element && event.target.closest('input, dialog');
    if (!act || isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act(event.shiftKey ? -1 : 1);
  });
}
