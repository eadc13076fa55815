// Compiled by types.node.spec.js and never run. An expected error that does not come is itself an error.
import {
  Entity,
  EntityManager,
  field,
  mix,
  Model,
  SingletonManager,
  type Fields,
  type LiveList,
  type Problems,
} from 'angularjs-entity-pool';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function typeOf<Actual>(value: Actual): { is<Expected>(proof: Same<Actual, Expected>): void };

class Money extends Model {
  static override keys = 'snake' as const;
  static override fields = { amount: field.number() };
  amount = 0;
}

class Author extends Entity {
  static override fields = { books: field.many('books', { inverse: 'author' }) };
  declare id: number;
  name = '';
  declare books: LiveList<Book>;
}

class Book extends Entity {
  static override fields = {
    publishedOn: field.day(),
    price: field.model(Money),
    offers: field.list(Money),
    author: field.one('authors'),
    words: field.custom({ read: (text: string) => text.split(','), write: (words) => words.join() }),
  };
  declare id: number;
  name = '';
  declare publishedOn: Date | null;
  declare price: Money;
  offers: Money[] = [];
  declare author: Author | null;

  isAvailable(): boolean {
    return true;
  }

  override validate(): Problems {
    return { name: [!this.name && 'Give a name.', this.name.length > 9 && 'Too long.'] };
  }

  undoName(): void {
    (this as Book).$revert('name');
  }
}

class Audiobook extends Book {
  static override fields = { ...Book.fields, minutes: field.number() };
  minutes = 0;
}

class Books extends EntityManager<Book> {
  readonly model = Book;
  readonly url = '/books';

  override modelFor(data: Record<string, unknown>) {
    return data.kind === 'audio' ? Audiobook : Book;
  }
}

declare const books: Books;
declare const author: Author;
const book = books.build({ name: 'Emma', publishedOn: '1815-12-23', price: { amount: 1 }, author });
books.build({ offers: [Money.from(), { amount: 2 }], publishedOn: null, author: null });

// @ts-expect-error a misspelt field
books.build({ nmae: 'Emma' });
// @ts-expect-error a misspelt field
books.create({ nmae: 'Emma' });
// @ts-expect-error a misspelt field of a nested model
books.build({ price: { amuont: 1 } });
// @ts-expect-error a value of another type
books.build({ name: 5 });
// @ts-expect-error a method
books.build({ isAvailable: () => true });
// @ts-expect-error a member of the library
books.build({ $dirty: true });

book.$revert('name').$revert('author').$revert();
// @ts-expect-error a misspelt field
book.$revert('nmae');
// @ts-expect-error a method
book.$revert('isAvailable');
// @ts-expect-error no such side
book.$resolve('name', 'ours');
// @ts-expect-error data goes to from
new Money({ amount: 1 });
// @ts-expect-error a misspelt option
field.date({ readonly: true });
// @ts-expect-error write takes what read gives
field.custom({ read: (text: string) => text.length, write: (value: string) => value });

typeOf(book).is<InstanceType<typeof Book>>(true);
typeOf(book.$draft()).is<Book>(true);
typeOf(book.$save()).is<Promise<Book>>(true);
typeOf(book.$changes().name).is<string | undefined>(true);
typeOf(books.list()).is<LiveList<Book>>(true);

interface Search {
  q: string;
}
declare const search: Search;
books.list(search);
books.query(search);
books.loadAll(search);
books.selection().initCollection(search);
// @ts-expect-error Params are an object.
books.query('q=emma');
typeOf(Money.from({ amount: '1.50' })).is<Money>(true);
typeOf(Audiobook.from()).is<Audiobook>(true);
typeOf(Money.mixInto(null)).is<null>(true);
typeOf(Money.mixInto({ route: 'prices' }).amount).is<number>(true);
typeOf(Money.mixInto([{ route: 'prices' }])[0]!.amount).is<number>(true);

abstract class Shippable {
  weight = 0;

  abstract address(): string;

  postage(): number {
    return this.weight;
  }
}

class Parcel extends mix(Entity, Shippable, Money) {
  static override fields = { sentOn: field.day() };

  override address(): string {
    return '';
  }

  override postage(): number {
    return super.postage() + this.amount;
  }
}

const parcel = Parcel.from({ weight: 1 });
typeOf(parcel).is<Parcel>(true);
typeOf(parcel.$draft().postage()).is<number>(true);
parcel.$revert('weight');
// @ts-expect-error a misspelt field of a mixin
parcel.$revert('wieght');

export class Parcels extends EntityManager<Parcel> {
  readonly model = Parcel;
  readonly url = '/parcels';
}

// Where the parent's are typed as `Fields`, a subclass names only the fields that it adds.
class Medium extends Entity {
  static override fields: Fields = { addedAt: field.date() };
}

export class Ebook extends Medium {
  static override fields = { bytes: field.number() };
}

// Requests beyond the usual.
declare const parcels: Parcels;
typeOf(parcels.saveAll([parcel], { path: 'batch', method: 'PATCH' })).is<Promise<Parcel[]>>(true);
typeOf(parcels.list({}, { path: 'late' }).$headers('X-Sum')).is<string | null>(true);
parcels.request<Blob>({ as: 'response', http: { responseType: 'blob' } }).then(({ data, status }) => {
  typeOf(data).is<Blob>(true);
  typeOf(status).is<number>(true);
});
parcel.$save({ params: { notify: true }, headers: { 'X-Reason': 'typo' } });
// @ts-expect-error a record of another class
parcels.saveAll([new Ebook()]);
// @ts-expect-error a callback
parcels.create({ weight: 1 }, () => {});

class NextParcel extends SingletonManager<Parcel> {
  readonly model = Parcel;
  readonly url = '/parcels/next';
}
declare const nextParcel: NextParcel;
typeOf(nextParcel.get()).is<Promise<Parcel>>(true);
typeOf(nextParcel.peek()).is<Parcel | undefined>(true);
// @ts-expect-error a singleton has no id
nextParcel.one(1);
