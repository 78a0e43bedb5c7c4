import { formatTenor } from '../../market/instrument.js';
import { familyOf } from '../../monitor/alerts/rule-scope.js';
import type { Reading } from '../../monitor/reading.js';
import type { BookFigures, HorizonFigures } from '../../pricing/figures.js';
import { fieldsOf, listFields, numberField, tag, textField } from './line-protocol.js';
import { HEALTH_LEVEL, MEASUREMENT, type Measurement, SERIES_VERSION, sourceOf } from './series.js';

type Add = (measurement: Measurement, tags: string, fields: string) => void;

/** Every figure of a reading, stamped in epoch milliseconds. Fields keep the reading's names. */
export function readingLines(reading: Reading, stamp: number): string {
  const { market, monitor, model, health, book } = reading;
  const identity =
    tag('family', familyOf(model)) +
    tag('market', market) +
    tag('model', model) +
    tag('monitor', monitor) +
    `,schema=${SERIES_VERSION},source=${sourceOf(reading.simulated)}`;
  // On every line, because InfluxQL cannot join one measurement to another.
  const ending = `healthy=${health.status === 'ok'},partial=${!reading.final && reading.partial === true} ${stamp}\n`;
  let lines = '';
  const add: Add = (measurement, tags, fields) => {
    lines += `${measurement}${identity}${tags} ${fields}${ending}`;
  };

  add(MEASUREMENT.reading, '', summaryFields(reading));
  for (const horizon of reading.horizons) addHorizon(horizon, add);
  for (const forward of reading.forwards ?? []) {
    const span = formatTenor(forward.startYears) + formatTenor(forward.years);
    add(MEASUREMENT.forward, `,span=${span}`, fieldsOf(forward));
  }
  for (const bond of reading.bonds ?? []) {
    add(
      MEASUREMENT.bond,
      tag('cusip', bond.cusip) + tag('maturity', bond.maturity),
      fieldsOf(bond) + textField('indicative', bond.indicative ?? ''),
    );
  }
  for (const bond of reading.quotedBonds ?? []) {
    add(MEASUREMENT.quotedBond, tag('cusip', bond.cusip), fieldsOf(bond));
  }
  for (const pair of reading.tipsPairs ?? []) {
    const cusips = tag('newCusip', pair.newCusip) + tag('seasonedCusip', pair.seasonedCusip);
    add(MEASUREMENT.tipsPair, cusips, fieldsOf(pair));
  }
  for (const fit of reading.fit) add(MEASUREMENT.fit, tag('kind', fit.kind), fieldsOf(fit));
  if (book) addBook(book, add);
  return lines;
}

function summaryFields(reading: Reading): string {
  const { health, move } = reading;
  let fields =
    numberField('parSpreadBp', reading.parSpreadBp) +
    listFields('state', reading.state) +
    numberField('timeMs', Date.parse(reading.time)) +
    numberField('sequence', reading.sequence) +
    // Written even when absent: last() would otherwise find an older reading's.
    numberField('revision', reading.revision ?? 0) +
    numberField('conflated', reading.conflated ?? 0) +
    `final=${reading.final},thin=${reading.thin === true},` +
    textField('epoch', reading.epoch) +
    textField('step', reading.step) +
    textField('health', health.status) +
    numberField('healthLevel', HEALTH_LEVEL[health.status]) +
    textField('reasons', health.reasons.map(({ message }) => message).join(' '));
  if (move) {
    fields +=
      numberField('moveYears', move.years) +
      numberField('moveLastClose', move.lastClose) +
      numberField('moveChange', move.change) +
      numberField('moveDrift', move.drift) +
      textField('moveQuotes', JSON.stringify(move.quotes));
  }
  return fields;
}

function addBook(book: BookFigures, add: Add): void {
  const { perBpFactor = [], factors = [], positions = [], unpriced, indicative = [] } = book;
  const lists =
    listFields('perBpFactor', perBpFactor) +
    textField('unpriced', unpriced.join(' ')) +
    textField('indicative', indicative.join(' '));
  add(MEASUREMENT.book, '', fieldsOf(book) + lists);
  for (const [index, name] of factors.entries()) {
    add(MEASUREMENT.factor, tag('factor', name), fieldsOf({ index, perBp: perBpFactor[index] }));
  }
  for (const position of positions) {
    const priced = position.floorValue !== undefined;
    add(MEASUREMENT.position, tag('cusip', position.cusip), fieldsOf({ ...position, priced }));
  }
}

function addHorizon(horizon: HorizonFigures, add: Add): void {
  const { printedCpi, density } = horizon;
  const tenor = `,horizon=${formatTenor(horizon.years)}`;
  let fields = fieldsOf(horizon);
  for (const [name, value] of Object.entries(printedCpi ?? {})) {
    fields += numberField(`printedCpi_${name}`, value);
  }
  add(MEASUREMENT.horizon, tenor, fields);

  for (const side of ['below', 'above'] as const) {
    for (const threshold of horizon[side] ?? []) {
      const tags = `${tenor},pct=${threshold.pct},side=${side}`;
      add(MEASUREMENT.threshold, tags, fieldsOf(threshold, 'pct'));
    }
  }
  for (const quantile of horizon.quantiles ?? []) {
    const tags = `${tenor},probability=${quantile.probability}`;
    add(MEASUREMENT.quantile, tags, fieldsOf(quantile, 'probability'));
  }
  for (const option of horizon.options ?? []) {
    const tags = `${tenor},strikePct=${option.strikePct}`;
    add(MEASUREMENT.option, tags, fieldsOf(option, 'strikePct'));
  }
  if (density) {
    // A series for each grid point would be hundreds, on a grid that moves with the state.
    const curves =
      textField('realWorld', JSON.stringify(density.realWorld)) +
      textField('priced', JSON.stringify(density.priced));
    add(MEASUREMENT.density, tenor, fieldsOf(density) + curves);
  }
}
