import { at, isObject, own, type Wire } from '../core/json.js';
import type { DialectModel } from '../http/dialect.js';
import { mapRelated } from '../http/related.js';
import { idInUrl, isLink, nameInUrl } from '../http/urls.js';

export const halLinkOf = (resource: unknown): unknown => at(resource, ['_links', 'self', 'href']);

type LinkFinder = (record: Wire, model: DialectModel) => unknown;

/** A record's own URL: in HAL, in JSON-LD, or from Django REST Framework's hyperlinked serializers. */
export function selfLinkOf(record: Wire, model: DialectModel): unknown {
  // Any record may have a field called `url`, such as an author's home page.
  const isOwnUrl = isLink(record.url) && record.url.includes(`/${nameInUrl(model.url)}/`);
  return [halLinkOf(record), record['@id'], isOwnUrl && record.url].find(isLink);
}

/** Gives a record that has no key the one in its own URL, which `linkOf` finds, and so for the records in it. */
export function withKeysFromLinks(given: Wire, model: DialectModel, linkOf: LinkFinder): Wire {
  const record = mapRelated(withEmbedded(given, model), model, (related, relation) =>
    isObject(related) ? withKeysFromLinks(related, relation, linkOf) : related,
  );
  const link = linkOf(record, model);
  return link && !model.isRecord(record) ? { ...record, [model.keys[0]!]: idInUrl(link) } : record;
}

/** HAL keeps related records apart from the fields, under `_embedded`. This moves those that the model declares. */
function withEmbedded(record: Wire, { relations }: DialectModel): Wire {
  if (!isObject(record._embedded)) return record;
  const result = { ...record };
  const others = { ...record._embedded };
  for (const { wire } of relations) {
    if (own(others, wire) === undefined || own(record, wire) !== undefined) continue;
    result[wire] = others[wire];
    delete others[wire];
  }
  return { ...result, _embedded: others };
}
