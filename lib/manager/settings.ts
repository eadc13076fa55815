import { describe, fail } from '../core/errors.js';
import { Entity } from '../model/entity.js';
import type { Dialect } from '../http/dialect.js';
import { rest } from '../http/rest.js';
import type { RetryOptions } from '../http/transport.js';
import { checkOptions } from './options.js';
import type { Plugin } from './plugins.js';

/** What a manager can set as a class field, and an app for all its managers in `entityPoolProvider.defaults`. */
export interface Settings {
  /** Goes in front of every `url` that has no origin. */
  baseUrl: string;
  key: string | readonly string[];
  patch: boolean;
  conditional: boolean;
  version: string | undefined;
  summaries: boolean;
  maxAge: number;
  batch: boolean | { param?: string; max?: number };
  retry: boolean | number | RetryOptions;
  timeout: number;
  retain: number;
  maxRecords: number;
  maxDepth: number;
  dialect: Dialect;
  plugins: readonly Plugin[];
}

const NUMBERS = { maxAge: Infinity, timeout: 0, retain: 20_000, maxRecords: 500_000, maxDepth: 200 };
const OTHERS = { baseUrl: '', key: 'id', conditional: false, summaries: false, batch: false, retry: false };

/** A manager's own settings over the app's, over the built-in ones. */
export function settingsOf(
  manager: Partial<Settings> & { model: unknown; url: unknown },
  defaults: Partial<Settings>,
) {
  const dialect = manager.dialect ?? defaults.dialect ?? rest();
  const builtIn = {
    ...NUMBERS,
    ...OTHERS,
    dialect,
    patch: dialect.patch ?? false,
    version: undefined,
    plugins: [],
  };
  checkOptions('entityPoolProvider.defaults', defaults, ...Object.keys(builtIn));
  const settings = Object.fromEntries(
    (Object.keys(builtIn) as (keyof Settings)[]).map((name) => [
      name,
      manager[name] ?? defaults[name] ?? builtIn[name],
    ]),
  ) as unknown as Settings;

  const expect = (ok: unknown, name: string, value: unknown, wanted: string) => {
    const given = typeof value === 'function' ? `the function ${value.name}` : describe(value);
    if (!ok)
      fail(
        'config',
        `${manager.constructor.name}.${name} is ${given}. Set it, without static, to ${wanted}.`,
      );
  };
  const { model, url } = manager;
  const keys = [settings.key].flat();
  const isEntity = model === Entity || (model as typeof Entity | undefined)?.prototype instanceof Entity;
  expect(isEntity, 'model', model, 'a class that extends Entity');
  expect(url && typeof url === 'string', 'url', url, 'the URL of the collection');
  expect(
    keys.length && keys.every((key) => key && typeof key === 'string'),
    'key',
    settings.key,
    'field names',
  );
  expect(dialect.readList, 'dialect', dialect, 'the result of a call such as rest()');
  expect(Array.isArray(settings.plugins), 'plugins', settings.plugins, 'an array');
  for (const [at, plugin] of settings.plugins.entries()) {
    expect(
      plugin?.start,
      `plugins[${at}]`,
      plugin,
      'the result of a call such as poll(5000) or createPlugin(setUp)',
    );
  }
  for (const name of Object.keys(NUMBERS) as (keyof typeof NUMBERS)[]) {
    expect(
      typeof settings[name] === 'number' && settings[name] >= 0,
      name,
      settings[name],
      'a number from 0 up',
    );
  }
  return settings;
}
