import type { Grid, Scenario } from '../../analysis/what-if/grid-format.js';
import { apiUrl } from '../data/remote.js';
import type { Scene } from '../data/scene.js';
import type { Store } from '../data/store.js';
import type { View } from '../data/view.js';
import { bookCautions, bookTag, noBook } from '../overview/book.js';
import { type Child, h } from '../ui/dom.js';
import { fixed, money, signed, signedMoney } from '../ui/format.js';
import { aside, failureNote, note, showPanel, title } from '../ui/panel.js';
import { numberColumn, table, textColumn } from '../ui/table.js';

const BREAKEVEN_BP = [-200, -100, -50, 0, 50, 100];
const VOLATILITY_BP = [-25, 0, 25];
const SHADES = 4;
const LARGEST_MISS_BP = 10;
/** From this change up the grid is in thousands, so that it fits a phone. */
const LARGE = 1e6;

export function showShocks(view: View, store: Store, scene: Scene): void {
  const { book, monitor } = view.focus;
  if (!book) return showPanel('shocks', [title('The book')], noBook(scene));
  const heading = [title('The book'), aside('value of its floors')];
  if (book.floorValue === undefined)
    return showPanel('shocks', heading, ...bookCautions(view.focus, scene));
  const shocks = { breakevenBp: BREAKEVEN_BP.join(), volatilityBp: VOLATILITY_BP.join() };
  const { answer, failure } = store.grid.ask(
    apiUrl('grid', { monitor, asOf: view.asOf, ...shocks }),
    store.versionOf(view),
  );
  showPanel(
    'shocks',
    heading,
    h('p', { class: 'amount' }, h('strong', {}, money(book.floorValue)), ' ', bookTag(book)),
    failureNote('The shock grid', failure),
    ...(answer ? gridOf(answer, view) : [!failure && note('Pricing the shocks.')]),
    ...bookCautions(view.focus, scene),
  );
}

function gridOf({ scenarios, floorValue, time }: Grid, { focus, local }: View): Child[] {
  const largest = Math.max(1, ...scenarios.map(({ change = 0 }) => Math.abs(change)));
  const unit = largest < LARGE ? 1 : 1000;
  const at = (breakevenBp: number, volatilityBp: number): Scenario | undefined =>
    scenarios.find(
      ({ shock }) => shock.breakevenBp === breakevenBp && shock.volatilityBp === volatilityBp,
    );
  const columns = VOLATILITY_BP.map((volatility) =>
    numberColumn(
      volatility === 0 ? 'Vol as is' : `Vol ${signed(volatility, 0)}bp`,
      (breakeven: number) => at(breakeven, volatility)?.change,
      String,
      {
        cell: (breakeven) => {
          const change = at(breakeven, volatility)?.change;
          // The root keeps small changes visible beside a tail that is many times larger.
          const shade = Math.round(SHADES * Math.sqrt(Math.abs(change ?? 0) / largest));
          return h(
            'span',
            { class: `heat ${(change ?? 0) > 0 ? 'gain' : 'loss'} shade-${shade}` },
            signedMoney(change && change / unit),
          );
        },
      },
    ),
  );
  const worstMissBp = Math.max(...scenarios.map((one) => one.worstMissBp ?? 0));
  const from =
    time === focus.time ? '' : `, from ${money(floorValue)} at ${local.dateMinute(time)}`;
  return [
    note(`Change${unit > 1 ? ' in thousands' : ''} for shocks to breakeven and volatility${from}`),
    table(
      BREAKEVEN_BP,
      [
        textColumn('Breakeven', (bp: number) => (bp === 0 ? 'As is' : signed(bp, 0, ' bp'))),
        ...columns,
      ],
      { label: 'Shock grid' },
    ),
    worstMissBp > LARGEST_MISS_BP &&
      note(
        `The model cannot follow every shock: it is off by up to ${fixed(worstMissBp, 0, ' bp')}.`,
      ),
  ];
}
