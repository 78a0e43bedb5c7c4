import { showAlerts } from './alerts/alerts.js';
import { listenForActions } from './alerts/dialog.js';
import { REFRESH_MS } from './data/connection.js';
import { type Scene, sceneOf } from './data/scene.js';
import { Store } from './data/store.js';
import { showBanners } from './frame/banners.js';
import { listenToControls, prefersDark, showControls, showTheme } from './frame/controls.js';
import { listenForShortcuts } from './frame/shortcuts.js';
import { showTopBar } from './frame/top-bar.js';
import { listenToHistory, showHistory } from './history/history.js';
import { showModels } from './models/models.js';
import { showOverview } from './overview/overview.js';
import { listenToTips, showTips } from './tips/tips.js';
import { chosenTab, listenForChoices, type Tab, TABS } from './ui/address.js';
import { byId, show } from './ui/dom.js';
import { fitTables } from './ui/table.js';

/** Long enough for one tick's readings from all monitors to be drawn together. */
const SETTLE_MS = 20;

const SCREENS = {
  overview: showOverview,
  tips: showTips,
  history: showHistory,
  models: showModels,
};

const store = new Store(drawSoon, ({ type, data }) => {
  if (type === 'alert' && data.state === 'firing' && !data.silenced)
    show(byId('announcer'), data.message);
});
let drawTimer: number | undefined;
let drawnAt = -Infinity;

function draw(): void {
  clearTimeout(drawTimer);
  drawTimer = undefined;
  drawnAt = performance.now();
  const scene = sceneOf(store, Date.now());
  showTheme();
  showTopBar(scene, store);
  // A tab in the background shows only its title.
  if (document.hidden) return;
  showControls(scene, store);
  showBanners(scene, store);
  showScreen(scene);
}

/** A market whose feed never began has no reading, but may well have an alert. */
function screenFor({ view, market, asOf }: Scene): Tab | undefined {
  if (view) return chosenTab();
  if (market === undefined || asOf !== undefined) return undefined;
  return chosenTab() === 'alerts' || store.firingNow().length > 0 ? 'alerts' : undefined;
}

function showScreen(scene: Scene): void {
  const { view } = scene;
  const shown = screenFor(scene);
  for (const one of TABS) byId(one).hidden = one !== shown;
  if (shown === undefined) return;
  if (shown === 'alerts') showAlerts(scene, store);
  else if (view) SCREENS[shown](view, store, scene);
  fitTables(byId(shown));
}

/** However fast messages come, the page is drawn a few times a second. */
function drawSoon(): void {
  drawTimer ??= window.setTimeout(
    draw,
    Math.max(SETTLE_MS, drawnAt + REFRESH_MS - performance.now()),
  );
}

listenForChoices(draw);
listenForShortcuts();
listenToControls();
listenToHistory();
listenToTips();
listenForActions();
prefersDark.addEventListener('change', draw);
document.addEventListener('visibilitychange', draw);
addEventListener('resize', () => fitTables(document.body));
// Figures age, and a failed fetch falls due again, even when nothing arrives.
setInterval(drawSoon, 1000);
// A canvas does not wait for a font.
await document.fonts.load('11px Inter').catch(() => undefined);
draw();
void store.connection.keepOpen();
