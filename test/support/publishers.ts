import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { blsAnswer, treasuryFeed } from './files.js';

/** Made-up yields for the last days of a year, or for mid-March if it is this year. */
function madeUpCurve(isReal, year, today) {
  const days = year === today.getUTCFullYear() ? ['03-10', '03-11'] : ['12-29', '12-30', '12-31'];
  const fields = isReal
    ? { TC_5YEAR: 1.5, TC_7YEAR: 1.7, TC_10YEAR: 1.9 }
    : { BC_3MONTH: 3.6, BC_1YEAR: 3.5, BC_5YEAR: 3.8, BC_10YEAR: 4.2 };
  return treasuryFeed(days.map((day) => [`${year}-${day}`, fields]));
}

function madeUpCpi(first, last) {
  const months = Array.from({ length: 12 * (last - first + 1) }, (_, index) => 12 * first + index);
  return months.map((month) => [
    Math.floor(month / 12),
    (month % 12) + 1,
    180 + (month - 24_000) / 2,
  ]);
}

const madeUpTips = Array.from({ length: 130 }, (_, index) => ({
  cusip: `99999A${String(index).padStart(3, '0')}`,
  interest_rate: index === 0 ? 'null' : '0.125000',
  maturity_date: `${2000 + Math.floor(index / 3)}-04-15`,
  dated_date: '1999-04-15',
  ref_cpi_on_dated_date: '164.50000',
}));

/**
 * A local stand-in for the publishers, at their own paths, for `download`'s mirror. Replace what
 * `content` gives to change the figures, and set `meddle` to answer a request some other way.
 */
export async function startPublishers(today = new Date()) {
  const publishers = {
    url: '',
    requests: [] as string[],
    content: {
      curve: (isReal, year) => madeUpCurve(isReal, year, today),
      cpi: madeUpCpi,
      tips: madeUpTips,
      fitted: {},
    },
    /** Returns true once it has taken charge of the response. */
    meddle: (() => false) as (name: string, response, whole: string) => unknown,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };

  function answer({ pathname, searchParams: query }, body) {
    const { content } = publishers;
    if (pathname === '/resource-center/data-chart-center/interest-rates/pages/xml') {
      const isReal = query.get('data') === 'daily_treasury_real_yield_curve';
      const year = Number(query.get('field_tdr_date_value'));
      return [`${isReal ? 'real' : 'nominal'} ${year}`, content.curve(isReal, year)];
    }
    if (pathname === '/publicAPI/v1/timeseries/data/') {
      const { seriesid, startyear, endyear } = JSON.parse(body);
      // As the BLS does, it quietly gives no more than ten years.
      const rows = content.cpi(Number(startyear), Math.min(endyear, Number(startyear) + 9));
      const data = rows.map(([year, month, value]) => [
        year,
        `M${String(month).padStart(2, '0')}`,
        value,
      ]);
      return [`cpi ${startyear}-${endyear}`, blsAnswer(data.reverse(), seriesid[0])];
    }
    if (pathname === '/services/api/fiscal_service/v1/accounting/od/tips_cpi_data_summary') {
      const [page, size] = [Number(query.get('page[number]')), Number(query.get('page[size]'))];
      const { length } = content.tips;
      const data = content.tips.slice((page - 1) * size, page * size);
      const meta = { 'total-count': length, 'total-pages': Math.ceil(length / size) };
      return [`tips ${page}`, JSON.stringify({ data, meta })];
    }
    const paper = /^\/data\/yield-curve-tables\/(\w+)\.csv$/.exec(pathname)?.[1];
    return [paper ?? pathname, content.fitted[paper]];
  }

  const server = createServer(async (request, response) => {
    const [name, whole] = answer(new URL(request.url, publishers.url), await text(request));
    publishers.requests.push(name);
    if (!publishers.meddle(name, response, whole)) response.writeHead(whole ? 200 : 404).end(whole);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  publishers.url = `http://127.0.0.1:${server.address().port}`;
  return publishers;
}
