import type { HistoryQuery, HistoryResponse } from '../http/history-format.js';
import { chosen, listenForChoices } from './choices.js';
import { Connection, REFRESH_MS } from './connection.js';
import { Desk } from './desk.js';
import { byId, show } from './dom.js';
import { freshnessOf } from './freshness.js';
import { showAlerts } from './panels/alerts.js';
import { showFloors, showPairs, showQuotedBonds } from './panels/bonds.js';
import { showBook } from './panels/book.js';
import { showDensity } from './panels/density.js';
import { showFigures, showForwards } from './panels/figures.js';
import { showHeadline } from './panels/headline.js';
import { showHealth } from './panels/health.js';
import { showHistory } from './panels/history.js';
import { showModels } from './panels/models.js';
import { showMove } from './panels/move.js';
import { prefersDark, showStatus, showTheme } from './panels/status.js';
import { showTermStructure } from './panels/term-structure.js';
import { Timeline } from './timeline.js';
import { viewOf } from './view.js';

const PANELS = [
  showHeadline,
  showModels,
  showHealth,
  showMove,
  showBook,
  showForwards,
  showFigures,
  showFloors,
  showQuotedBonds,
  showPairs,
  showTermStructure,
  showDensity,
];
const HISTORY_TIMEOUT_MS = 20_000;
/** Long enough for one tick's readings from all monitors to be drawn together. */
const SETTLE_MS = 20;

const desk = new Desk();
const timeline = new Timeline(fetchHistory);
const connection = new Connection({
  opened() {
    desk.clear();
    timeline.invalidate();
  },
  received({ type, data }) {
    if (type === 'reading') {
      desk.addReading(data, Date.now());
      timeline.add(data);
    } else if (type === 'alert') {
      desk.addAlert(data);
      if (data.state === 'firing') show(byId('announcer'), data.message);
    }
    drawSoon();
  },
  changed: drawSoon,
});
let drawTimer: number | undefined;
let drawnAt = -Infinity;

async function fetchHistory({
  market = '',
  figure,
  years,
}: HistoryQuery): Promise<HistoryResponse> {
  const query = new URLSearchParams({ market, figure, years: String(years) });
  const signal = AbortSignal.timeout(HISTORY_TIMEOUT_MS);
  const response = await fetch(`api/history?${query.toString()}`, { signal });
  return (await response.json()) as HistoryResponse;
}

function currentMarket(): string | undefined {
  const markets = desk.markets();
  return markets.find((market) => market === chosen('market')) ?? markets.at(0);
}

function drawStatus(): void {
  const market = currentMarket();
  const arrival = market === undefined ? undefined : desk.arrival(market);
  showStatus(
    desk,
    market,
    freshnessOf(connection.link, desk.readings(market), arrival, Date.now()),
  );
}

function draw(): void {
  clearTimeout(drawTimer);
  drawTimer = undefined;
  drawnAt = performance.now();
  showTheme();
  drawStatus();
  if (document.hidden) return;

  const market = currentMarket();
  const view = viewOf(desk.readings(market), chosen('monitor'), chosen('years'));
  byId('panels').dataset.has = view ? 'readings' : market === undefined ? 'nothing' : 'alerts';
  if (market !== undefined) showAlerts(desk, market);
  if (!view) return;
  for (const showOne of PANELS) showOne(view);
  void timeline.follow(showHistory(view, timeline)).then((history) => {
    if (!history) return;
    desk.addToLog(history.alerts);
    draw();
  });
}

/** However fast messages come, the page is drawn a few times a second. */
function drawSoon(): void {
  drawTimer ??= window.setTimeout(
    draw,
    Math.max(SETTLE_MS, drawnAt + REFRESH_MS - performance.now()),
  );
}

listenForChoices(draw);
prefersDark.addEventListener('change', draw);
document.addEventListener('visibilitychange', draw);
// Figures age, and a failed fetch is due again, even when nothing arrives.
setInterval(() => (timeline.isOutdated ? drawSoon() : drawStatus()), 1000);
draw();
void connection.keepOpen();
