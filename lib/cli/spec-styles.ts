// What differs between a spec that is a module, in TypeScript or JavaScript, and one that is an ES5 script.
import type { Plan } from './plan.js';
import { indent, lines, quote } from './source.js';
import { modulesOf } from './write-es5.js';

/** Pieces of source. `classes` are the names of the model classes that the spec mentions. */
export interface SpecStyle {
  /** The keyword that declares a constant. */
  constant: string;
  /** The head of a function that takes nothing. */
  callback: string;
  /** Text that only TypeScript gets. */
  ts(text: string): string;
  /** A function that takes `url` and gives this condition. */
  testOfUrl(condition: string): string;
  firstOf(array: string): string;
  expectInstance(subject: string, type: string): string;
  imports(classes: string[]): string;
  variables(classes: string[]): string;
  /** Starts AngularJS, and sets the variables. */
  setUp(classes: string[]): string;
}

function injecting(head: string, assignments: string[]): string {
  const body = lines(...assignments, "$httpBackend = $injector.get('$httpBackend');");
  return lines(`angular.mock.inject(['$injector', ${head} {`, indent(body), '}]);');
}

export function moduleStyle({ names: { type, file }, typed, importSuffix }: Plan): SpecStyle {
  const ts = (text: string) => (typed ? text : '');
  return {
    constant: 'const',
    callback: '() =>',
    ts,
    testOfUrl: (condition) => `(url) => ${condition}`,
    firstOf: (array) => `${array}?.[0]`,
    expectInstance: (subject, type) => `expect(${subject}).toBeInstanceOf(${type});`,
    imports: (classes) =>
      lines(
        "import angular from 'angular';",
        "import 'angular-mocks';",
        "import { register } from 'angularjs-entity-pool';",
        `import { ${classes.join(', ')} } from './${file}${importSuffix}';`,
        `import { ${type}Manager } from './${file}-manager${importSuffix}';`,
      ),
    variables: () =>
      lines(
        `let manager${ts(`: ${type}Manager`)};`,
        `let $httpBackend${ts(': angular.IHttpBackendService')};`,
      ),
    setUp: () =>
      lines(
        'angular.mock.module(register(angular));',
        injecting(`($injector${ts(': angular.auto.IInjectorService')}) =>`, [
          `manager = $injector.instantiate(${type}Manager);`,
        ]),
      ),
  };
}

export function es5Style({ names }: Plan): SpecStyle {
  return {
    constant: 'var',
    callback: 'function ()',
    ts: () => '',
    testOfUrl: (condition) => `function (url) { return ${condition}; }`,
    firstOf: (array) => `${array}[0]`,
    // Jasmine 2 has no `toBeInstanceOf`.
    expectInstance: (subject, type) => `expect(${subject} instanceof ${type}).toBe(true);`,
    imports: () => '',
    variables: (classes) => `var manager, $httpBackend, ${classes.join(', ')};`,
    setUp: (classes) =>
      lines(
        `angular.mock.module(${quote(modulesOf(names).manager)});`,
        injecting('function ($injector)', [
          ...classes.map((name) => `${name} = $injector.get(${quote(name)});`),
          `manager = $injector.get(${quote(names.service)});`,
        ]),
      ),
  };
}
