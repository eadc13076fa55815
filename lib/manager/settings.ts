import { describe, fail } from '../core/errors.js';
import { mapValues } from '../core/json.js';
import { checkOptions } from '../core/options.js';
import { Entity } from '../entity/entity.js';
import type { Dialect } from '../http/dialect.js';
import { plainRest } from '../http/rest.js';
import type { RetryOptions } from '../http/transport.js';
import { paramsOf } from '../http/urls.js';
import { NO_KEY } from '../pool/key-shape.js';
import type { Plugin } from './plugin.js';

/** What a manager can set as a class field, and an app for all its managers in `defaults`. */
export interface Settings {
  /** Goes in front of every `url` that has no origin. */
  baseUrl: string;
  /** The property that identifies a record, or the properties that do so together. The default is `id`. */
  key: string | readonly string[];
  /** The property that names a record in URLs, such as `login`, where that is not its key. */
  urlKey: string | undefined;
  /** Save the changed fields with PATCH, and not the whole record with PUT. */
  patch: boolean;
  /** Send each record's ETag as `If-Match`, so that a save cannot overwrite someone else's. */
  conditional: boolean;
  /** The property that holds a record's version, a counter or a date. Data of an earlier version is ignored. */
  version: string | undefined;
  /** The rows of a list are parts of records, so `get` still loads each one. */
  summaries: boolean;
  /** After this many milliseconds, a read answers from the pool and refreshes in the background. */
  maxAge: number;
  /** Gather the gets of one moment into list requests, of up to `max` ids in `param`. */
  batch: boolean | { param?: string; max?: number };
  /** Try a read again after a failure that may pass. A number says how often. */
  retry: boolean | number | RetryOptions;
  /** Give up a request after this many milliseconds. The default, 0, never does. */
  timeout: number;
  /** How many records to keep that the app does not hold itself. The default is 20,000. */
  retain: number;
  /** Refuse an answer with more records than this, embedded ones included. The default is 500,000. */
  maxRecords: number;
  /** Refuse data that is nested deeper than this. The default is 200. */
  maxDepth: number;
  /** The server's conventions. The default is `rest()`. */
  dialect: Dialect;
  /** Such as `offline(…)` or `poll(5000)`. */
  plugins: readonly Plugin[];
}

type Configured = Partial<Settings> & { model: unknown; url: unknown };

const NUMBERS = { maxAge: Infinity, timeout: 0, retain: 20_000, maxRecords: 500_000, maxDepth: 200 };

const builtInSettings = (dialect: Dialect): Settings => ({
  ...NUMBERS,
  baseUrl: '',
  key: 'id',
  urlKey: undefined,
  conditional: false,
  summaries: false,
  batch: false,
  retry: false,
  dialect,
  patch: dialect.patch ?? false,
  version: undefined,
  plugins: [],
});

/** A manager's own settings over the app's, over the built-in ones. */
export function settingsOf(manager: Configured, defaults: Partial<Settings>): Settings {
  const builtIn = builtInSettings(manager.dialect ?? defaults.dialect ?? plainRest());
  checkOptions('entityPoolProvider.defaults', defaults, ...Object.keys(builtIn));
  const choose = (value: unknown, name: string) =>
    manager[name as keyof Settings] ?? defaults[name as keyof Settings] ?? value;
  const settings = mapValues({ ...builtIn }, choose) as unknown as Settings;
  // A subclass may have a method of this name, which is none of the library's business.
  if (typeof settings.urlKey !== 'string' || settings.urlKey === settings.key) settings.urlKey = undefined;
  check(manager, settings);
  return settings;
}

function check(manager: Configured, settings: Settings): void {
  const refuse = (name: string, value: unknown, wanted: string) => {
    const given = typeof value === 'function' ? `the function ${value.name}` : describe(value);
    fail('config', `${manager.constructor.name}.${name} is ${given}. Set it, without static, to ${wanted}.`);
  };
  const isText = (value: unknown) => typeof value === 'string' && value !== '';
  const { model, url } = manager;
  const { key, dialect, plugins } = settings;
  const keys = [key].flat();

  const isEntity = model === Entity || (model as typeof Entity | undefined)?.prototype instanceof Entity;
  if (!isEntity) refuse('model', model, 'a class that extends Entity');
  if (!isText(url)) refuse('url', url, 'the URL of the collection');
  if ((!keys.length && key !== NO_KEY) || !keys.every(isText)) refuse('key', key, 'field names');
  if (key === NO_KEY && paramsOf(url as string).length)
    refuse('url', url, 'the URL of one record, with no :params');
  if (!dialect.readList) refuse('dialect', dialect, 'the result of a call such as rest()');
  if (!Array.isArray(plugins)) refuse('plugins', plugins, 'an array');
  plugins.forEach((plugin, index) => {
    const wanted = 'the result of a call such as poll(5000) or createPlugin(setUp)';
    if (!plugin?.start) refuse(`plugins[${index}]`, plugin, wanted);
  });
  for (const name of Object.keys(NUMBERS) as (keyof typeof NUMBERS)[]) {
    const value = settings[name];
    if (!(typeof value === 'number' && value >= 0)) refuse(name, value, 'a number from 0 up');
  }
}
