import type { Property, Shape } from './infer.js';
import type { Plan } from './plan.js';
import { enclose, indent, lines, literal, paragraphs, quote } from './source.js';

export const needsField = ({ kind, renamed }: Property) => kind !== 'plain' || renamed;

/** An entry of `fields`. `field` is the expression that gives the library's export of that name. */
export function fieldOf({ name, kind, nested, renamed, wire }: Property, field = 'field'): string {
  const args = [nested, renamed && `{ wire: ${quote(wire)} }`].filter(Boolean);
  return `${name}: ${field}.${kind}(${args.join(', ')})`;
}

/** Whether a class must say how its keys are spelt. */
export const saysStyle = ({ style, dialect }: Plan): boolean =>
  style !== 'camel' || (dialect.keys ?? 'camel') !== 'camel';

/** The manager's `key` and `dialect` as source, each only where the default will not do. */
export function settingsOf({ key, search }: Plan): { key?: string; dialect?: string } {
  const options = Object.keys(search.options).length ? literal(search.options) : '';
  const keyNames = key.map(({ name }) => name);
  return {
    key: keyNames.join() === 'id' ? undefined : literal(key.length > 1 ? keyNames : keyNames[0]),
    dialect: search.dialect === 'rest' && !options ? undefined : `${search.dialect}(${options})`,
  };
}

/** Only arrays get a default: any other would be a guess, and a new record would send it. */
function memberOf({ name, type, optional, isArray }: Property, typed: boolean): string {
  if (!typed)
    return `/** @type {${type}${optional ? ' | undefined' : ''}} */\n${name}${isArray ? ' = []' : ''};`;
  return isArray ? `${name}: ${type} = [];` : `declare ${name}${optional ? '?' : ''}: ${type};`;
}

function classOf({ name, properties }: Shape, plan: Plan): string {
  const { names, style, typed } = plan;
  const isEntity = name === names.type;
  const member = typed ? 'static override' : 'static';
  const fields = properties.filter(needsField).map((property) => fieldOf(property));
  const body = paragraphs(
    lines(
      saysStyle(plan) && `${member} keys = ${quote(style)}${typed ? ' as const' : ''};`,
      fields.length > 0 && `${member} fields = ${enclose('{', fields)};`,
    ),
    lines(...properties.map((property) => memberOf(property, typed))),
  );
  return lines(`export class ${name} extends ${isEntity ? 'Entity' : 'Model'} {`, indent(body), '}');
}

const importOf = (...names: (string | false)[]) =>
  `import { ${names.filter(Boolean).join(', ')} } from 'angularjs-entity-pool';`;

export function writeModel(plan: Plan): string {
  const { shapes } = plan;
  const hasFields = shapes.some(({ properties }) => properties.some(needsField));
  return paragraphs(
    importOf('Entity', hasFields && 'field', shapes.length > 1 && 'Model'),
    ...shapes.map((shape) => classOf(shape, plan)),
  );
}

export function writeManager(plan: Plan): string {
  const { names, typed, importSuffix, url, search } = plan;
  const { type } = names;
  const { key, dialect } = settingsOf(plan);
  const [required, optional] = typed ? ['readonly ', 'override readonly '] : ['', ''];
  const body = lines(
    `${required}model = ${type};`,
    `${required}url = ${quote(url)};`,
    key && `${optional}key = ${key};`,
    dialect && `${optional}dialect = ${dialect};`,
  );
  return paragraphs(
    lines(
      importOf('EntityManager', !!dialect && search.dialect),
      `import { ${type} } from './${names.file}${importSuffix}';`,
    ),
    lines(
      `export class ${type}Manager extends EntityManager${typed ? `<${type}>` : ''} {`,
      indent(body),
      '}',
    ),
  );
}
