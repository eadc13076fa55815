import { isId, keyOf, type Id, type Key } from '../../core/ids.js';
import { isObject, own, put, type Wire } from '../../core/json.js';
import type { DialectModel } from '../../http/dialect.js';
import { isLink } from '../../http/urls.js';
import { dangling } from './json-net.js';

// Jackson's @JsonIdentityInfo writes an object in full where it first meets it, and after that only its label:
// the `@id` that it adds, or else the object's own id. Nothing marks such a label as a reference, and the ids of
// different classes collide. So a bare value is looked up among the objects of its kind.

/** Where a value stands: under which property, and as a record of which model, if that is declared. */
interface Place {
  name: string;
  model?: DialectModel;
  /** What tells that model from the others. */
  url?: string;
}

interface Labelled extends Place {
  object: Wire;
  /** Its label is an `@id`, which means nothing outside this reply. */
  generated: boolean;
}

/** No server has more classes than this with one id. It bounds the work on a reply that repeats an id endlessly. */
const MOST_NAMESAKES = 100;

/** The share of their field names that two objects have in common. */
function likeness(a: Wire, b: Wire): number {
  const names = Object.keys(a);
  const common = names.filter((name) => Object.hasOwn(b, name)).length;
  return common / (names.length + Object.keys(b).length - common);
}

const kindOf = ({ name, url }: Place) => (url ? `/${url}` : `.${name}`);

/** The objects of a reply that have a label. */
class Labels {
  readonly #byLabel = new Map<Key, Labelled[]>();
  /** The first object of each model, and under each property. */
  readonly #samples = new Map<string, Labelled>();
  readonly #found = new Map<string, Labelled | undefined>();

  add(label: Id, entry: Labelled): void {
    const namesakes = this.#byLabel.get(keyOf(label)) ?? [];
    if (namesakes.length < MOST_NAMESAKES) this.#byLabel.set(keyOf(label), [...namesakes, entry]);
    for (const kind of [kindOf(entry), kindOf({ name: entry.name })]) {
      if (!this.#samples.has(kind)) this.#samples.set(kind, entry);
    }
  }

  /** An object that stands in such a place. Where there is none, a bare value is no reference. */
  sampleAt(place: Place): Labelled | undefined {
    return this.#samples.get(kindOf(place)) ?? this.#samples.get(kindOf({ name: place.name }));
  }

  find(label: Id, place: Place, sample: Labelled): Labelled | undefined {
    const question = `${kindOf(place)} ${label}`;
    if (!this.#found.has(question)) this.#found.set(question, this.#choose(label, place, sample));
    return this.#found.get(question);
  }

  #choose(label: Id, { name, model, url }: Place, sample: Labelled): Labelled | undefined {
    const candidates = (this.#byLabel.get(keyOf(label)) ?? []).filter(
      (entry) => entry.generated === sample.generated && (!model || !entry.model || entry.url === url),
    );
    const placedAlike =
      candidates.find((entry) => model && entry.model) ?? candidates.find((it) => it.name === name);
    if (placedAlike) return placedAlike;
    if (sample.generated && candidates.length === 1) return candidates[0];

    // Book 2 was written inside `author.books`, which the model does not declare. It looks like book 1.
    const scores = candidates.map((entry) => likeness(entry.object, sample.object));
    const best = Math.max(...scores);
    const isClear = best > 0.5 && scores.indexOf(best) === scores.lastIndexOf(best);
    return isClear ? candidates[scores.indexOf(best)] : undefined;
  }
}

/** Whether an object inside a row has a label. If none has, a reply needs no closer look. */
function holdsLabel(value: unknown, isRow = false): boolean {
  if (Array.isArray(value)) return value.some((item) => holdsLabel(item));
  if (!isObject(value)) return false;
  for (const name in value) {
    const isLabel = name === '@id' || (!isRow && /id$/i.test(name));
    if (isLabel || holdsLabel(value[name])) return true;
  }
  return false;
}

/**
 * Follows Jackson's references in some records of `model`. The result is a graph, which may have cycles. Records
 * that have no references come back as they are.
 */
export function linkJackson(rows: unknown[], model: DialectModel): unknown[] {
  if (!rows.some((row) => holdsLabel(row, true))) return rows;
  const labels = new Labels();
  const bare: [holder: Wire, key: string, place: Place][] = [];
  let changed = false;

  function placeOf(name: string, declared: DialectModel | undefined): Place {
    // A relation that leads back to the rows' own manager has the app's `baseUrl` in front of its URL.
    const url = declared?.url.endsWith(model.url) ? model.url : declared?.url;
    return { name, model: declared, url };
  }

  function copyInto(holder: Wire, key: string, value: unknown, place: Place): void {
    if (isId(value)) bare.push([holder, key, place]);
    put(
      holder,
      key,
      Array.isArray(value) ? copyAll(value, place) : isObject(value) ? copyOne(value, place) : value,
    );
  }

  function copyAll(items: unknown[], place: Place): unknown[] {
    const copy: unknown[] = [];
    items.forEach((item, index) => copyInto(copy as unknown as Wire, `${index}`, item, place));
    return copy;
  }

  function copyOne(source: Wire, place: Place): Wire {
    const object: Wire = {};
    // In JSON-LD, `@id` is the record's URL.
    const generated = isId(source['@id']) && !isLink(source['@id']);
    const label = generated ? source['@id'] : (own(source, (place.model ?? model).keys[0]!) ?? source.id);
    if (isId(label)) labels.add(label, { ...place, object, generated });
    changed ||= generated;
    const relations = place.model?.relations;
    for (const [name, value] of Object.entries(source)) {
      if (name === '@id' && generated) continue;
      const relation = value == null ? undefined : relations?.find(({ wire }) => wire === name);
      copyInto(object, name, value, placeOf(name, relation));
    }
    return object;
  }

  const linked = copyAll(rows, placeOf('', model));
  for (const [holder, key, place] of bare) {
    const sample = labels.sampleAt(place);
    if (!sample) continue;
    const isRow = (holder as unknown) === linked;
    const target = labels.find(holder[key] as Id, place, sample);
    if (!target && (isRow || sample.generated)) dangling(holder[key]);
    // A relation's bare id says all that is needed, where the record reaches its manager some other way.
    if (!target || (place.model && target.model && !target.generated && !isRow)) continue;
    put(holder, key, target.object);
    changed = true;
  }
  return changed ? linked : rows;
}
