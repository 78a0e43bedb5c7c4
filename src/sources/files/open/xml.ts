import { XMLParser } from 'fast-xml-parser';
import { InputError, messageOf } from '../../../market/input-error.js';
import { countOf, FILE_LIMITS, type Grid, tooLarge } from './grid.js';
import { gridOfRecords } from './json.js';

interface Feed {
  readonly feed?: { readonly entry?: readonly { content?: { properties?: unknown } }[] };
}

/** Reads the Treasury's Atom feeds of interest rates, old and new. */
export function xmlGrid(name: string, text: string): Grid {
  if (/<(!doctype html|html)\b/i.test(text.slice(0, 2_000))) {
    throw new InputError(`${name}: this is a web page; save the data that it offers as CSV`);
  }
  if (!/<(\w+:)?feed\b/.test(text)) {
    throw new InputError(`${name}: the only XML that can be read is the Treasury's feed of rates`);
  }
  if (!/<\/(\w+:)?feed>/.test(text)) throw new InputError(`${name}: the XML is cut short`);
  if (countOf(/<[^/]/g, text) > FILE_LIMITS.xmlElements)
    throw tooLarge(name, `${FILE_LIMITS.xmlElements} XML elements`);
  const parser = new XMLParser({
    removeNSPrefix: true,
    parseTagValue: false,
    processEntities: false,
    isArray: (tag) => tag === 'entry',
  });
  let document: Feed;
  try {
    document = parser.parse(text) as Feed;
  } catch (error) {
    throw new InputError(`${name}: damaged XML: ${messageOf(error).slice(0, 200)}`);
  }
  const entries = document.feed?.entry ?? [];
  return gridOfRecords(
    name,
    entries.map((entry) => entry.content?.properties),
  );
}
