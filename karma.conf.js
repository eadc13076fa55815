// `npx karma start` runs the browser specs on AngularJS 1.8. scripts/test.js also chooses the specs and the version.
import { bundleForBrowser, specsOf } from './scripts/specs.js';
import { firefox } from './scripts/system.js';

/** AngularJS 1.4 cannot instantiate a native class, so it gets the ES5 file, and the specs compiled to ES5. */
export const needsEs5 = (angular) => angular === '1.4';

/** The version `none` leaves AngularJS out, so that the specs run on `createPool`. */
const scriptsOf = (angular) => (angular === 'none' ? [] : ['angular', 'angular-messages', 'angular-mocks']);

function pathOf(name, angular) {
  if (angular === '1.4') return `spec/toolchains/node_modules/${name}/${name}.js`;
  return `node_modules/${angular === '1.8' ? name : `${name}-${angular}`}/${name}.js`;
}

export default async function configure(config, { angular = '1.8', bundle } = {}) {
  process.env.FIREFOX_BIN = firefox();
  config.set({
    basePath: import.meta.dirname,
    frameworks: ['jasmine'],
    plugins: ['karma-jasmine', 'karma-firefox-launcher'],
    files: [
      ...scriptsOf(angular).map((name) => pathOf(name, angular)),
      ...(needsEs5(angular) ? ['dist/entity-pool.es5.js'] : []),
      bundle ?? (await bundleForBrowser(specsOf('browser'))),
    ],
    browsers: ['FirefoxHeadless'],
    hostname: '127.0.0.1',
    listenAddress: '127.0.0.1',
    reporters: ['dots'],
    logLevel: config.LOG_WARN,
    singleRun: true,
    autoWatch: false,
    captureTimeout: 180_000,
    browserNoActivityTimeout: 300_000,
    browserDisconnectTimeout: 60_000,
    pingTimeout: 300_000,
    client: { jasmine: { failSpecWithNoExpectations: true, timeoutInterval: 30_000 } },
  });
}
