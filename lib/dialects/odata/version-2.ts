import { at, isObject, own, put, type Wire } from '../../core/json.js';

// Replies of OData 2, rewritten as OData 4 would have given them.

const isCollection = (value: unknown): value is Wire =>
  Array.isArray(own(value, 'results')) &&
  Object.keys(value as Wire).every((name) => /^(results$|__)/.test(name));

/** Leaves out relations that were not expanded (`__deferred`), and takes expanded lists out of their `results`. */
function plain(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(plain);
  if (!isObject(value)) return value;
  const record: Wire = {};
  for (const [name, item] of Object.entries(value)) {
    if (own(item, '__deferred')) continue;
    put(record, name, plain(isCollection(item) ? item.results : item));
    if (isCollection(item) && item.__next) put(record, `${name}@odata.nextLink`, item.__next);
  }
  return record;
}

/** The record or the list in a `d` envelope. */
export function fromVersion2(body: unknown): unknown {
  const content = own(body, 'd') ?? body;
  if (Array.isArray(content)) return { value: plain(content) };
  if (isCollection(content)) {
    return {
      value: plain(content.results),
      '@odata.count': content.__count,
      '@odata.nextLink': content.__next,
    };
  }
  // Some servers put a single record under `results` too.
  const results = own(content, 'results');
  return plain(own(results, '__metadata') && !own(content, '__metadata') ? results : content);
}

/** An error, with the details that SAP's servers keep in `innererror`. */
export function errorFromVersion2(body: unknown): unknown {
  const error = own(body, 'error');
  if (!isObject(error)) return body;
  const withText = (entry: unknown) => ({
    // SAP gives `/#TRANSIENT#` as the target of a message that is about no field.
    target: `${own(entry, 'target') ?? ''}`.replace(/^\/#TRANSIENT#/, ''),
    message: at(entry, ['message', 'value']) ?? own(entry, 'message'),
  });
  const details = at(error, ['innererror', 'errordetails']);
  return { error: { ...withText(error), details: Array.isArray(details) ? details.map(withText) : [] } };
}
