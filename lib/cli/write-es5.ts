// The model and the manager for `--es5`. Each file is an AngularJS module of its own, so they load in any order.
import type { Shape } from './infer.js';
import { camel, type Names } from './names.js';
import type { Plan } from './plan.js';
import { enclose, indent, lines, paragraphs, quote } from './source.js';
import { fieldOf, needsField, saysStyle, settingsOf } from './write-model.js';

/** The names of the two AngularJS modules: `bookReviewModel` and `bookReviewManager`. */
export function modulesOf({ file }: Names): { model: string; manager: string } {
  const name = camel(file.split('-'));
  return { model: `${name}Model`, manager: `${name}Manager` };
}

/** A factory that is annotated for strict DI. */
function factoryOf(module: string, name: string, services: string[], body: string): string {
  const head = [...services.map(quote), `function (${services.join(', ')}) {`].join(', ');
  return lines(`angular.module(${quote(module)}).factory(${quote(name)}, [${head}`, indent(body), '}]);');
}

/** An object with each member on a line of its own, and no last comma. */
function objectOf(...members: (string | false | undefined)[]): string {
  const text = members.filter(Boolean).join(',\n');
  return text ? lines('{', indent(text), '}') : '{}';
}

function classOf({ name, properties }: Shape, plan: Plan): string {
  const base = name === plan.names.type ? 'Entity' : 'Model';
  const fields = properties.filter(needsField).map((property) => fieldOf(property, 'EntityPool.field'));
  const defaults = objectOf(...properties.map((property) => property.isArray && `${property.name}: []`));
  const statics = objectOf(
    `name: ${quote(name)}`,
    saysStyle(plan) && `keys: ${quote(plan.style)}`,
    fields.length > 0 && `fields: ${enclose('{', fields)}`,
  );
  const nestedClasses = new Set(properties.flatMap(({ nested }) => nested ?? []));
  return lines(
    '/**',
    ` * @typedef {object} ${name}`,
    ...properties.map((it) => ` * @property {${it.type}} ${it.optional ? `[${it.name}]` : it.name}`),
    ' */',
    factoryOf(
      modulesOf(plan.names).model,
      name,
      [...nestedClasses],
      `return EntityPool.${base}.extend(${defaults}, ${statics});`,
    ),
  );
}

export function writeEs5Model(plan: Plan): string {
  return paragraphs(
    `angular.module(${quote(modulesOf(plan.names).model)}, []);`,
    ...plan.shapes.map((shape) => classOf(shape, plan)),
  );
}

export function writeEs5Manager(plan: Plan): string {
  const { type, service } = plan.names;
  const { model, manager } = modulesOf(plan.names);
  const { key, dialect } = settingsOf(plan);
  const members = objectOf(
    `model: ${type}`,
    `url: ${quote(plan.url)}`,
    key && `key: ${key}`,
    dialect && `dialect: EntityPool.${dialect}`,
  );
  const body = lines(
    `var ${type}Manager = EntityPool.EntityManager.extend(${members});`,
    `return $injector.instantiate(${type}Manager);`,
  );
  return paragraphs(
    `angular.module(${quote(manager)}, ['entityPool', ${quote(model)}]);`,
    factoryOf(manager, service, ['$injector', type], body),
  );
}
