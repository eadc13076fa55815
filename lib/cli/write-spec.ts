import { isId, type Id } from '../core/ids.js';
import { isObject, own, type Wire } from '../core/json.js';
import { readDate } from '../schema/dates.js';
import { fillUrl, paramsOf } from '../http/urls.js';
import { findRecords } from './find-records.js';
import type { Property } from './infer.js';
import type { Plan } from './plan.js';
import { indent, lines, literal, paragraphs, quote } from './source.js';
import { es5Style, moduleStyle, type SpecStyle } from './spec-styles.js';

const SECRET = /password|secret|token|api.?key|authorization/i;
const ITEMS_KEPT = 2;

/** The marks by which a serialiser refers to an object. */
const LABELS = ['$id', '$ref', '@id'];

/** A reply with its arrays cut to `length`, and with no secrets but under the keys that are `kept`. */
function shorten(value: unknown, length: number, kept: Set<string>, isSecret = false): unknown {
  if (Array.isArray(value))
    return value.slice(0, length).map((item) => shorten(item, length, kept, isSecret));
  if (!isObject(value)) return isSecret && typeof value === 'string' ? 'redacted' : value;
  // No model has a property `__proto__`, and an object literal in ES5 cannot hold one.
  const keys = Object.keys(value).filter((key) => key !== '__proto__');
  const hides = (key: string) => (isSecret || SECRET.test(key)) && !kept.has(key);
  return Object.fromEntries(keys.map((key) => [key, shorten(value[key], length, kept, hides(key))]));
}

/** The part of a reply that goes into a spec, and so into version control. */
function excerpt({ body, search }: Plan, kept: Set<string>): unknown {
  const short = shorten(body, ITEMS_KEPT, kept);
  try {
    findRecords(short, search);
    return short;
  } catch {
    // A row refers to an object that has been cut off.
    return shorten(body, Infinity, kept);
  }
}

function expectationOf(
  { name, kind, nested, type }: Property,
  value: unknown,
  style: SpecStyle,
): string | undefined {
  const subject = `entity.${name}`;
  if (value == null || (typeof value === 'string' && !value.trim())) return undefined;
  if (kind === 'model') return style.expectInstance(subject, nested!);
  if (kind === 'list')
    return own(value, '0') ? style.expectInstance(style.firstOf(subject), nested!) : undefined;
  if (kind === 'number') return `expect(${subject}).toBe(${Number(value)});`;
  if (kind === 'plain') {
    return typeof value === 'object'
      ? undefined
      : `expect${type.includes('|') ? style.ts('<unknown>') : ''}(${subject}).toBe(${literal(value)});`;
  }
  const iso = readDate(value, false)!.toISOString();
  return `expect(${subject}).toEqual(new Date(${quote(kind === 'day' ? iso.replace('T00:00:00.000Z', 'T00:00') : iso)}));`;
}

export function writeSpec(plan: Plan): string {
  const { names, properties, key, dialect, shapes } = plan;
  const { type } = names;
  const style = plan.es5 ? es5Style(plan) : moduleStyle(plan);
  const { ts, constant, callback } = style;
  const converted = shapes
    .flatMap((shape) => shape.properties)
    .filter(({ kind, nested }) => kind !== 'plain' && !nested);
  const reply = excerpt(plan, new Set([...LABELS, ...[...key, ...converted].map(({ wire }) => wire)]));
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

  const checkOf = (property: Property) => expectationOf(property, own(record, property.wire), style);
  const checks = properties.flatMap((property) => checkOf(property) ?? []);
  const nestedClasses = properties.filter(checkOf).flatMap(({ nested }) => nested ?? []);
  const classes = [...new Set([type, ...nestedClasses])];
  const editable = properties.filter((it) => !key.includes(it) && !Object.hasOwn(route, it.name));
  const edited = editable.find((it) => /^string( \| null)?$/.test(it.type) && record[it.wire] !== 'Edited');

  const expectUpdate =
    plan.search.options.version === 2 ? "expect('MERGE', " : `expect${dialect.patch ? 'PATCH' : 'PUT'}(`;

  const block = (head: string, ...body: (string | false)[]) =>
    lines(`${head}${callback} {`, indent(lines(...body)), '});');
  const it = (title: string, ...body: (string | false)[]) => block(`it(${quote(title)}, `, ...body);
  const loadEntity = `${constant} entity = load();`;

  const suite = paragraphs(
    style.variables(classes),
    block('beforeEach(', style.setUp(classes)),
    block(
      'afterEach(',
      '$httpBackend.verifyNoOutstandingExpectation();',
      '$httpBackend.verifyNoOutstandingRequest();',
    ),
    lines(
      `function load()${ts(`: ${type}`)} {`,
      `  $httpBackend.expectGET(${style.testOfUrl(`url.split('?')[0] === ${quote(readUrl.split('?')[0]!)}`)}).respond(200, reply);`,
      indent(`manager.${read};`),
      '  $httpBackend.flush();',
      `  return manager.peek(id)${ts('!')};`,
      '}',
    ),
    it('reads the fields of a reply', loadEntity, style.expectInstance('entity', type), ...checks),
    it(
      'gives the same object again, with no second request',
      loadEntity,
      'expect(manager.one(id)).toBe(entity);',
    ),
    edited &&
      it(
        'saves an edit',
        loadEntity,
        'expect(entity.$dirty).toBe(false);',
        `entity.${edited.name} = 'Edited';`,
        `$httpBackend.${expectUpdate}${quote(urlOf(inPath))}, /"Edited"/).respond(204, '');`,
        'entity.$save();',
        '$httpBackend.flush();',
        'expect(entity.$dirty).toBe(false);',
      ),
  );

  const data = lines(`${constant} id = ${literal(id)};`, `${constant} reply = ${literal(reply)};`);
  const describe = (...body: string[]) => block(`describe('${type}Manager', `, paragraphs(...body));
  // A script shares its top-level variables with every other spec.
  const topLevel = plan.es5 ? [describe(data, suite)] : [data, describe(suite)];
  return paragraphs(style.imports(classes), ...topLevel);
}
