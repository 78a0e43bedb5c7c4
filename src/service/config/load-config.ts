import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { withFilesFrom } from '../../transport/kafka/settings.js';
import { InputError, validated } from '../../market/input-error.js';
import {
  BUILT_IN_MARKETS,
  createMarkets,
  type Markets,
  type MarketTerms,
  marketTermsSchema,
} from '../../market/market.js';
import { type Environment, withEnvironment } from './environment.js';
import { parseYaml, readConfigText, yamlWording } from './read-yaml.js';
import { type ConfigFile, configSchema, type MarketSection } from './schema.js';

/** A configuration with its defaults filled in and its paths made absolute. */
export interface Config extends Omit<ConfigFile, 'markets'> {
  /** The file's name, for messages. */
  readonly place: string;
  /** What a monitor's parameter file is relative to. */
  readonly folder: string;
  readonly markets: Markets;
  readonly marketSections: ReadonlyMap<string, MarketSection>;
}

const LONGEST_ERROR = 2_000;

/** With no path, the defaults. Throws an InputError that names the key at fault. */
export function loadConfig(path?: string, environment: Environment = process.env): Config {
  if (path === undefined) return parseConfig('version: 1', 'the default configuration', '.', {});
  return parseConfig(readConfigText(path), path, dirname(path), environment);
}

export function parseConfig(
  text: string,
  place: string,
  folder: string,
  environment: Environment,
): Config {
  const document = parseYaml(text, place);
  if (typeof document !== 'object' || document === null || Array.isArray(document)) {
    throw new InputError(`${place}: expected YAML keys and values, beginning with "version: 1"`);
  }
  const expanded = withEnvironment(document, configSchema, environment, place);
  const file = checked(expanded, place);

  const locate = (path?: string): string | undefined => path && resolve(folder, path);
  const terms: Record<string, MarketTerms> = { ...BUILT_IN_MARKETS };
  const marketSections = new Map<string, MarketSection>();
  for (const [name, section] of Object.entries(file.markets)) {
    const usual = Object.hasOwn(terms, name) ? terms[name] : { premiums: 'spot' };
    terms[name] = z.object(marketTermsSchema.shape).parse({ ...usual, ...section });
    marketSections.set(name, {
      ...section,
      history: section.history.map((path) => resolve(folder, path)),
      bonds: locate(section.bonds),
      cpi: locate(section.cpi),
      positions: locate(section.positions),
    });
  }
  return {
    ...file,
    place,
    folder: resolve(folder),
    markets: createMarkets(terms),
    marketSections,
    kafka: file.kafka && withFilesFrom(folder, file.kafka),
    checkpoints: { ...file.checkpoints, file: locate(file.checkpoints.file) },
  };
}

function checked(document: unknown, place: string): ConfigFile {
  try {
    return validated(configSchema, document, place, yamlWording);
  } catch (error) {
    if (!(error instanceof InputError) || error.message.length <= LONGEST_ERROR) throw error;
    throw new InputError(`${error.message.slice(0, LONGEST_ERROR)}... and more`);
  }
}

/** Every value that must stay out of logs and errors. A webhook's address is often its key. */
export function secretsOf({ kafka, influx, http, webhooks, download, feeds }: Config): string[] {
  const tls = typeof kafka?.tls === 'object' ? kafka.tls : undefined;
  const passwordIn = (url?: string): string | undefined => url && new URL(url).password;
  return [
    kafka?.sasl?.mechanism === 'oauthbearer' ? kafka.sasl.clientSecret : kafka?.sasl?.password,
    tls?.keyPassword,
    influx?.password,
    influx?.token,
    passwordIn(influx?.url),
    passwordIn(download.mirror),
    http.token,
    ...feeds.flatMap(({ schemaRegistry }) => [schemaRegistry?.password, schemaRegistry?.token]),
    ...webhooks.flatMap(({ url, headers }) => [url, passwordIn(url), ...Object.values(headers)]),
  ].filter((secret) => secret !== undefined);
}
