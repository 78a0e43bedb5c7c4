import type { Scene } from '../data/scene.js';
import type { Store } from '../data/store.js';
import { h } from '../ui/dom.js';
import { capitalised, marketName } from '../ui/format.js';
import { aside, hidePanel, note, showPanel, tag, title } from '../ui/panel.js';
import { firingCard, silenceNote } from './cards.js';
import { actionButton } from './dialog.js';
import { showLog } from './log.js';
import { ruleWords } from './words.js';

/** What is firing in any market, then this market's rules and log. */
export function showAlerts(scene: Scene, store: Store): void {
  showLog(scene, store);
  const firing = store.firingIn(scene.view);
  const isPast = scene.asOf !== undefined;
  showPanel(
    'active',
    [
      title(isPast ? 'Firing at that close' : 'Firing'),
      aside(!isPast && store.markets().length > 1 && 'in every market'),
    ],
    !firing && note('Not known until the log has loaded.'),
    firing?.length === 0 &&
      h('p', { class: 'verdict ok' }, isPast ? 'No alert was firing' : 'No alert is firing'),
    h('ul', { class: 'cards' }, ...(firing ?? []).map((one) => firingCard(one, scene, store))),
  );
  showRules(scene, store);
}

function showRules({ market = '', local, asOf }: Scene, { live }: Store): void {
  const board = live.boards.get(market);
  if (!board?.rules.length || asOf !== undefined) return hidePanel('rules');
  // One name may stand for several rules, such as one for each model.
  const rules = board.rules.filter(
    ({ name }, index) => board.rules.findIndex((one) => one.name === name) === index,
  );
  const rows = rules.map(({ name: rule, severity }) => {
    const silence = board.silences.find((one) => one.rule === rule);
    const name = ruleWords(rule);
    return h(
      'li',
      {},
      h(
        'div',
        { class: 'line' },
        h('span', {}, name, ' ', tag(severity, capitalised(severity))),
        actionButton({ action: silence ? 'unsilence' : 'silence', name, body: { rule, market } }),
      ),
      silence && silenceNote(silence, local),
    );
  });
  showPanel(
    'rules',
    [title('Rules'), aside(marketName(market))],
    h('ul', { class: 'rows' }, ...rows),
  );
}
