import { fail } from '../../core/errors.js';
import { relationsOf } from '../../entity/relations/relation.js';
import type { Host } from '../../http/host.js';
import type { App } from '../../manager/app.js';
import { withAfterlife } from './afterlife.js';
import type { Attach } from './attachments.js';
import type { SwitchingHost } from './switching-host.js';

/** How AngularJS apps come to share a pool. `names` are those of the pool's own managers. */
export function attacherOf(app: App, poolHost: SwitchingHost, names: readonly string[]): Attach {
  let wasAttached = false;

  return (host: Host) => {
    if (wasAttached) refuseOutsideRelations(app, names);
    wasAttached = true;
    const detach = poolHost.attach(withAfterlife(host, () => detach()));
    return app;
  };
}

/** Such a relation would stay with the first app's manager, and a record would have one object in each of the two. */
function refuseOutsideRelations(app: App, names: readonly string[]): void {
  const schemas = names.flatMap((name) => app.relatedInUse(name)?.schema ?? []);
  const outside = schemas.flatMap(relationsOf).find(({ service }) => !names.includes(service));
  if (!outside) return;
  const { schema, name, service } = outside;
  const cure = `Move it to the managers of createPool, or give each app a pool of its own.`;
  fail(
    'config',
    `${schema.type.name}.${name} leads to "${service}", which belongs to an earlier app. ${cure}`,
  );
}
