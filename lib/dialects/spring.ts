import { equal, isObject, own, type Wire } from '../core/json.js';
import { selectsFields } from '../http/conventions.js';
import type { Dialect, DialectContext, DialectModel } from '../http/dialect.js';
import type { HttpRequest } from '../http/host.js';
import { plainRest } from '../http/rest.js';
import { withReferences } from './references/index.js';
import { rest, type RestOptions } from './rest.js';
import { halLinkOf, withKeysFromLinks } from './self-links.js';
import { endingIn } from './slashes.js';
import { unlessUnpaged } from './unpaged.js';
import { dottedForm } from './uploads.js';

const isHalCollection = (body: unknown): body is Wire =>
  !!halLinkOf(body) && Object.keys(body as Wire).every((key) => /^(_embedded|_links|page)$/.test(key));

/** Data REST answers a PUT with success, but skips its associations. Only a PATCH changes them. */
function patchingLinks(request: HttpRequest, { action, record, baseline, relations }: DialectContext) {
  const changesLink = relations.some(({ wire }) => !equal(own(record, wire), own(baseline, wire)));
  return action === 'update' && changesLink ? { ...request, method: 'PATCH' } : request;
}

/** Spring binds `author.id` to a bean and `meta[color]` to a map. A field that the model does not declare is a map. */
function multipart(request: HttpRequest, { relations, nested = [] }: DialectContext): HttpRequest {
  const beans = [...relations, ...nested].map(({ wire }) => wire);
  return dottedForm(request, (name) => /^\w+$/.test(name) && !beans.includes(name));
}

/**
 * Spring Data REST, and Spring MVC with lists or `Page`s.
 *
 * @example
 * const dataRest = spring({ relationsAs: 'link' });
 * const jhipster = spring({ relationsAs: 'object', updateAt: 'collection' });
 */
export function spring(options: RestOptions = {}): Dialect {
  const base = plainRest({ paging: { page: 'page', first: 0 }, ...options });
  /** Data REST leaves the id out of a record, but for its link. */
  const withKeys = (record: unknown, model: DialectModel) =>
    isObject(record) ? withKeysFromLinks(record, model, halLinkOf) : record;

  const dialect = rest({
    url: endingIn(''),
    selectsFields: (params) => params.projection != null || selectsFields(params),
    request: (request, context) =>
      base.request(options.relationsAs === 'link' ? patchingLinks(request, context) : request, context),
    readOne: (reply, context) => withKeys(base.readOne(reply, context), context),
    readList(reply, context) {
      let { data } = reply;
      // HAL has an array for each subtype, and none at all in an empty list.
      if (isHalCollection(data)) data = { ...data, content: Object.values(data._embedded ?? {}).flat() };
      const page = unlessUnpaged(base.readList({ ...reply, data }, context));
      return page && { ...page, rows: page.rows.map((row) => withKeys(row, context)) };
    },
    multipart,
    ...options,
  });
  return options.references === undefined ? withReferences(dialect, 'jackson') : dialect;
}
