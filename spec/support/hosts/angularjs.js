// An AngularJS app under ngMock.
import angular from 'angular';
import entityPool from 'angularjs-entity-pool';
import { openRequest } from './request.js';

/** Stands in for `$httpBackend`, below the real `$http`. */
export function fakeBackend(requests, digest) {
  return (method, url, body, done, headers, timeout) => {
    const onReply = (status, text, replyHeaders) => {
      const lines = Object.entries(replyHeaders).map((line) => line.join(': '));
      done(status, text, lines.join('\n'), '');
    };
    const request = openRequest({ method, url, headers, body }, onReply, digest);
    timeout?.then?.(request.abort);
    requests.push(request);
  };
}

/** With `httpBackend`, ngMock's own `$httpBackend` is kept. */
export function startAngularJs(managers, { modules = [], defaults, httpBackend }, { requests, logged }) {
  const setUp = ($provide, entityPoolProvider) => {
    Object.assign(entityPoolProvider.defaults, defaults);
    for (const [name, type] of Object.entries(managers)) $provide.service(name, type);
    $provide.value('$exceptionHandler', (error) => logged.push(error));
    if (!httpBackend) $provide.value('$httpBackend', fakeBackend(requests, digest));
  };
  const injector = angular.injector(
    ['ng', 'ngMock', entityPool, ['$provide', 'entityPoolProvider', setUp], ...modules],
    true,
  );
  const $rootScope = injector.get('$rootScope');

  function digest() {
    if (!$rootScope.$$phase) $rootScope.$digest();
  }

  return {
    ...Object.fromEntries(Object.keys(managers).map((name) => [name, injector.get(name)])),
    entityPool: injector.get('entityPool'),
    digest,
    pass: (milliseconds) => injector.get('$timeout').flush(milliseconds),
    hasTimers() {
      injector.get('$timeout').flush(0);
      return injector.get('$browser').deferredFns.length > 0;
    },
    newScope: () => $rootScope.$new(),
    destroy: () => $rootScope.$destroy(),

    // These three exist on this host only.
    injector,
    $rootScope,
    /** Compiles a template on a new scope that has these values. */
    render(template, values) {
      const scope = Object.assign($rootScope.$new(), values);
      const element = injector.get('$compile')(`<div>${template}</div>`)(scope)[0];
      digest();
      return { scope, element };
    },
  };
}
