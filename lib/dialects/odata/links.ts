import { isId, keyOf, type Id } from '../../core/ids.js';
import { isObject, own, pickBy, type Wire } from '../../core/json.js';
import type { DialectContext, DialectRelation } from '../../http/dialect.js';
import type { HttpRequest } from '../../http/host.js';
import { appendPath, nameInUrl } from '../../http/urls.js';
import type { Syntax } from './syntax.js';

// A write can only add links to a collection (Protocol 4.0, 11.4.3), and each link is removed by a request of its
// own. So a save sends the difference from the baseline, and never touches a link that the client has not seen.

const idsIn = (value: unknown): unknown[] => [value ?? []].flat();

function without(ids: unknown[], others: unknown[]): unknown[] {
  const textOf = (id: unknown) => (isId(id) ? keyOf(id) : JSON.stringify(id));
  const excluded = new Set(others.map(textOf));
  return ids.filter((id) => !excluded.has(textOf(id)));
}

/** `Tags(3)`: a related record's URL, from the root of the service. */
const addressOf = (syntax: Syntax, name: string, { keys }: DialectRelation, id: unknown) =>
  syntax.url(name, (isObject(id) ? Object.values(id) : [id]) as Id[], isObject(id) ? keys : []);

/** A body with bindings in place of the ids of its relations. */
export function withBindings(
  syntax: Syntax,
  body: Wire,
  { action, baseline, relations }: DialectContext,
): Wire {
  // What a reply said about an expanded list means nothing in a request.
  const result = pickBy(body, (_, name) => !/.@(odata\.)?(count|nextLink)$/.test(name));
  for (const relation of relations) {
    const { wire, many } = relation;
    const value = own(body, wire);
    // OData 4.01 clears a single relation with a null.
    if (value === undefined || (value === null && !many && syntax.version === 4)) continue;
    delete result[wire];
    const added =
      many && action === 'update' ? without(idsIn(value), idsIn(own(baseline, wire))) : idsIn(value);
    if (!added.length) continue;

    const links = added.map((id) => addressOf(syntax, nameInUrl(relation.url), relation, id));
    const bindings = syntax.version === 2 ? links.map((uri) => ({ __metadata: { uri } })) : links;
    result[syntax.version === 2 ? wire : `${wire}@odata.bind`] = many ? bindings : bindings[0];
  }
  return result;
}

/** The requests that delete the links that an update has dropped. */
export function unlinks(
  syntax: Syntax,
  { request, baseline, record, relations }: DialectContext,
): HttpRequest[] {
  return relations.flatMap((relation) => {
    const { wire, many } = relation;
    const [before, after] = [own(baseline, wire), own(record, wire)];
    const remove = (path: string) => ({ method: 'DELETE', url: appendPath(request.url, path) });
    if (after === undefined || before == null) return [];
    if (!many) return after === null && syntax.version === 2 ? [remove(`$links/${wire}`)] : [];

    return without(idsIn(before), idsIn(after)).map((id) => {
      if (syntax.version === 2) return remove(`$links/${addressOf(syntax, wire, relation, id)}`);
      // `$id` is relative to the request's own URL, which is `Books(1)/Tags/$ref`.
      const address = `../../${addressOf(syntax, nameInUrl(relation.url), relation, id)}`;
      return remove(`${wire}/$ref?$id=${encodeURIComponent(address).replaceAll('%2F', '/')}`);
    });
  });
}
