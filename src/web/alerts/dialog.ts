import { apiUrl, request } from '../data/remote.js';
import { remembered } from '../ui/address.js';
import { byId, h, inputById, show } from '../ui/dom.js';
import { caution } from '../ui/panel.js';

/** Something to ask the server to do about an alert or a rule. */
interface Intent {
  readonly action: keyof typeof ACTIONS;
  /** Of the alert or rule, in words. */
  readonly name: string;
  readonly body: Readonly<Record<string, string>>;
}

const ACTIONS = {
  acknowledge: {
    verb: 'Acknowledge',
    about: 'Everyone will see that it is in hand. It stays listed until it resolves.',
  },
  silence: {
    verb: 'Silence',
    about:
      'For that long, this rule’s new alerts go to no webhook, for any model in this market. They still show here.',
  },
  unsilence: { verb: 'End silence', about: 'Webhooks will be told of this rule again.' },
};

export function actionButton(intent: Intent): HTMLElement {
  const { verb } = ACTIONS[intent.action];
  const attributes = {
    type: 'button',
    class: 'action small',
    'aria-label': `${verb}: ${intent.name}`,
  };
  return h('button', { ...attributes, 'data-intent': JSON.stringify(intent) }, verb);
}

/** The dialog holds its own copy of the intent, since the list under it may change meanwhile. */
export function listenForActions(): void {
  const dialog = byId('ask') as HTMLDialogElement;
  let intent: Intent | undefined;

  addEventListener('click', ({ target }) => {
    const button = target instanceof Element && target.closest<HTMLElement>('[data-intent]');
    if (!button) return;
    intent = JSON.parse(button.dataset.intent ?? '') as Intent;
    const { verb, about } = ACTIONS[intent.action];
    show(byId('ask-title'), `${verb}: ${intent.name}`);
    show(byId('ask-about'), about);
    show(byId('ask-confirm'), verb);
    show(byId('ask-failure'));
    byId('ask-length').hidden = intent.action !== 'silence';
    inputById('ask-note').value = '';
    inputById('ask-by').value = remembered('name') ?? '';
    dialog.showModal();
  });
  byId('ask-cancel').addEventListener('click', () => dialog.close());
  byId('ask-form').addEventListener('submit', (event) => {
    event.preventDefault();
    if (intent && !dialog.ariaBusy) void send(intent, dialog);
  });
}

async function send({ action, body }: Intent, dialog: HTMLDialogElement): Promise<void> {
  const [note, by, length] = ['note', 'by', 'for'].map(
    (name) => inputById(`ask-${name}`).value.trim() || undefined,
  );
  remembered('name', by ?? '');
  dialog.ariaBusy = 'true';
  try {
    await request(apiUrl(`alerts/${action}`), {
      ...body,
      note,
      by,
      for: action === 'silence' ? length : undefined,
    });
    dialog.close();
  } catch (error) {
    show(
      byId('ask-failure'),
      caution(`The monitor did not confirm this. ${(error as Error).message}`),
    );
  } finally {
    dialog.ariaBusy = null;
  }
}
