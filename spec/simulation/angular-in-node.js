import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';

/** Loads AngularJS with as little of a page as its injector, `$q` and `$http` need. */
export function loadAngular(packageName) {
  const nothing = () => {};
  const link = () => ({
    setAttribute: nothing,
    href: '',
    protocol: '',
    host: '',
    hostname: '',
    pathname: '/',
  });
  const document = {
    nodeType: 9,
    createElement: link,
    querySelector: () => ({ getAttribute: () => 'no-inline-style' }),
    addEventListener: nothing,
    removeEventListener: nothing,
  };
  const window = { document, location: { href: '' }, Node: class {}, addEventListener: nothing };
  const source = readFileSync(createRequire(import.meta.url).resolve(`${packageName}/angular.js`), 'utf8');
  // The file's last line adds styles to the page.
  compileFunction(source.slice(0, source.lastIndexOf('!window.angular.$$csp()')), ['window'])(window);
  return window.angular;
}
