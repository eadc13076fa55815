import { isId, type RecordId } from '../core/ids.js';
import { isObject, type Wire } from '../core/json.js';
import type { Dialect, DialectModel, DialectRelation } from '../http/dialect.js';
import { mapRelated } from '../http/related.js';
import { idInUrl, isLink } from '../http/urls.js';
import { selfLinkOf, withKeysFromLinks } from './self-links.js';

/** How a related record is written in a save. */
export type RelationStyle = 'id' | 'object' | 'link';

/** The id of a composite key is an object already, but by property name. */
function asObject(id: unknown, { keys }: DialectRelation): unknown {
  const values = isObject(id) ? Object.values(id) : [id];
  return Object.fromEntries(keys.map((key, index) => [key, values[index]]));
}

const asLink = (id: unknown, relation: DialectRelation) => (isLink(id) ? id : relation.urlOf(id as RecordId));

/** A record with ids in place of the URLs in its relations, and so for the records in it. */
function withIdsFromLinks(record: Wire, model: DialectModel): Wire {
  return mapRelated(record, model, (related, relation) => {
    if (isObject(related)) return withIdsFromLinks(related, relation);
    return isLink(related) ? (idInUrl(related) ?? related) : related;
  });
}

/** A dialect that spells its relations in this style. */
export function withRelationsAs(dialect: Dialect, style: RelationStyle): Dialect {
  if (style === 'id') return dialect;
  const spell = style === 'object' ? asObject : asLink;

  function writeRecord(fields: Wire, model: DialectModel): Wire {
    const spelt = mapRelated(fields, model, (id, relation, wire) =>
      // Under a name such as `authorId` the server expects a plain id.
      wire === relation.wire && (isId(id) || isObject(id)) ? spell(id, relation) : id,
    );
    return dialect.writeRecord?.(spelt, model) ?? spelt;
  }

  function readRecord(record: Wire, model: DialectModel): Wire {
    const keyed = withKeysFromLinks(dialect.readRecord?.(record, model) ?? record, model, selfLinkOf);
    return withIdsFromLinks(keyed, model);
  }

  return { bareRelations: true, ...dialect, writeRecord, ...(style === 'link' && { readRecord }) };
}
