import { isId, type Id } from '../core/ids.js';
import { isObject, mapValues, own, type Wire } from '../core/json.js';
import { readDate } from '../schema/dates.js';
import { fillUrl, paramsOf } from '../http/urls.js';
import { findRecords } from './find-records.js';
import type { Property } from './infer.js';
import type { Plan } from './plan.js';
import { indent, lines, literal, paragraphs, quote } from './source.js';

const SECRET = /password|secret|token|api.?key|authorization/i;
const ITEMS_KEPT = 2;

/** The part of a reply that goes into a spec, and so into version control. */
function excerpt(value: unknown, kept: Set<string>, isSecret = false): unknown {
  if (Array.isArray(value)) return value.slice(0, ITEMS_KEPT).map((item) => excerpt(item, kept, isSecret));
  if (isObject(value))
    return mapValues(value, (item, key) =>
      excerpt(item, kept, (isSecret || SECRET.test(key)) && !kept.has(key)),
    );
  return isSecret && typeof value === 'string' ? 'redacted' : value;
}

function expectationOf({ name, kind, nested }: Property, value: unknown, typed: boolean): string | undefined {
  const subject = `entity.${name}`;
  if (value == null || (typeof value === 'string' && !value.trim())) return undefined;
  if (kind === 'model') return `expect(${subject}).toBeInstanceOf(${nested});`;
  if (kind === 'list')
    return own(value, '0') ? `expect(${subject}?.[0]).toBeInstanceOf(${nested});` : undefined;
  if (kind === 'number') return `expect(${subject}).toBe(${Number(value)});`;
  if (kind === 'plain') {
    return typeof value === 'object'
      ? undefined
      : `expect${typed ? '<unknown>' : ''}(${subject}).toBe(${literal(value)});`;
  }
  const iso = readDate(value, false)!.toISOString();
  return `expect(${subject}).toEqual(new Date(${quote(kind === 'day' ? iso.replace('T00:00:00.000Z', 'T00:00') : iso)}));`;
}

export function writeSpec(plan: Plan): string {
  const { names, typed, importSuffix, properties, key, dialect, shapes } = plan;
  const { type, file } = names;
  const ts = (text: string) => (typed ? text : '');
  const converted = shapes
    .flatMap((shape) => shape.properties)
    .filter(({ kind, nested }) => kind !== 'plain' && !nested);
  const reply = excerpt(plan.body, new Set([...key, ...converted].map(({ wire }) => wire)));
  const { records, isList } = findRecords(reply, plan.search);
  const record = records[0]!;
  const valueOf = (name: string) => own(record, properties.find((it) => it.name === name)?.wire ?? '');

  const route: Wire = Object.fromEntries(
    paramsOf(plan.url).map((name) => [name, [valueOf(name), 1].find(isId)]),
  );
  const inPath = key.filter(({ name }) => !Object.hasOwn(route, name));
  const urlOf = (parts: Property[]) => {
    const ids = parts.map(({ wire }) => record[wire] as Id);
    const wires = parts.map(({ wire }) => wire);
    return fillUrl(dialect.url(plan.url, ids, wires), (name) => route[name]);
  };
  const id =
    key.length > 1 ? Object.fromEntries(key.map((it) => [it.name, record[it.wire]])) : record[key[0]!.wire];
  const hasRoute = Object.keys(route).length > 0;
  const [read, readUrl] = isList
    ? [`query(${hasRoute ? literal(route) : ''})`, urlOf([])]
    : [`get(id${hasRoute ? `, ${literal({ params: route })}` : ''})`, urlOf(inPath)];

  const checks = properties.flatMap(
    (it) => expectationOf(it, own(record, it.wire), typed && it.type.includes('|')) ?? [],
  );
  const models = properties.flatMap(({ nested }) =>
    nested && checks.some((check) => check.endsWith(`Of(${nested});`)) ? nested : [],
  );
  const editable = properties.filter((it) => !key.includes(it) && !Object.hasOwn(route, it.name));
  const edited = editable.find((it) => /^string( \| null)?$/.test(it.type) && record[it.wire] !== 'Edited');

  const block = (head: string, ...body: (string | false)[]) =>
    lines(`${head} {`, indent(lines(...body)), '});');
  const it = (title: string, ...body: (string | false)[]) => block(`it(${quote(title)}, () =>`, ...body);

  const suite = paragraphs(
    lines(`let manager${ts(`: ${type}Manager`)};`, `let $httpBackend${ts(': angular.IHttpBackendService')};`),
    block(
      'beforeEach(() =>',
      'angular.mock.module(register(angular));',
      block(
        `angular.mock.inject(['$injector', ($injector${ts(': angular.auto.IInjectorService')}) =>`,
        `manager = $injector.instantiate(${type}Manager);`,
        "$httpBackend = $injector.get('$httpBackend');",
      ).replace(/\}\);$/, '}]);'),
    ),
    block(
      'afterEach(() =>',
      '$httpBackend.verifyNoOutstandingExpectation();',
      '$httpBackend.verifyNoOutstandingRequest();',
    ),
    lines(
      `function load()${ts(`: ${type}`)} {`,
      `  $httpBackend.expectGET((url) => url.split('?')[0] === ${quote(readUrl.split('?')[0]!)}).respond(200, reply);`,
      indent(`manager.${read};`),
      '  $httpBackend.flush();',
      `  return manager.peek(id)${ts('!')};`,
      '}',
    ),
    it(
      'reads the fields of a reply',
      'const entity = load();',
      `expect(entity).toBeInstanceOf(${type});`,
      ...checks,
    ),
    it(
      'gives the same object again, with no second request',
      'const entity = load();',
      'expect(manager.one(id)).toBe(entity);',
    ),
    edited &&
      it(
        'saves an edit',
        'const entity = load();',
        'expect(entity.$dirty).toBe(false);',
        `entity.${edited.name} = 'Edited';`,
        `$httpBackend.expect${dialect.patch ? 'PATCH' : 'PUT'}(${quote(urlOf(inPath))}, /"Edited"/).respond(204, '');`,
        'entity.$save();',
        '$httpBackend.flush();',
        'expect(entity.$dirty).toBe(false);',
      ),
  );

  return paragraphs(
    lines(
      "import angular from 'angular';",
      "import 'angular-mocks';",
      "import { register } from 'angularjs-entity-pool';",
      `import { ${[type, ...models].join(', ')} } from './${file}${importSuffix}';`,
      `import { ${type}Manager } from './${file}-manager${importSuffix}';`,
    ),
    lines(`const id = ${literal(id)};`, `const reply = ${literal(reply)};`),
    block(`describe('${type}Manager', () =>`, suite),
  );
}
