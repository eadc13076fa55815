import type { Host } from '../../http/host.js';
import type { App } from '../../manager/app.js';

/** Puts a pool under an AngularJS app, until that is destroyed. */
export type Attach = (host: Host) => App;

/** By pool. The module finds the code here, so that an app which makes no pool need not load it. */
export const attachments = /* @__PURE__ */ new WeakMap<object, Attach>();
