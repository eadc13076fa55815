import { Entity, field, Model, type Id, type Problems } from 'angularjs-entity-pool';
import type { Author } from '../authors/author';
import { drawCover } from './cover';

export class Store extends Model {
  name = '';
  quantity = 0;

  validate(): Problems {
    const isCount = Number.isInteger(this.quantity) && this.quantity >= 0;
    return { quantity: !isCount && 'Use a whole number.' };
  }
}

export class Book extends Entity {
  static override fields = {
    price: field.number(),
    cover: field.file(),
    stores: field.list(Store),
    author: field.one('authors'),
  };

  declare id: number;
  name = '';
  isbn: string | null = null;
  year: number | null = null;
  price: number | null = null;
  /** The address of an uploaded cover, or a file that is about to become one. */
  declare cover: string | File | null;
  stores = ['High Street', 'Station', 'Warehouse'].map((name) => Store.from({ name }));
  declare authorId: Id | null;
  declare author: Author | null;

  get copies(): number {
    return this.stores.reduce((sum, store) => sum + store.quantity, 0);
  }

  isAvailable(): boolean {
    return this.stores.some((store) => store.quantity > 0);
  }

  getImageUrl(width: number, height: number): string {
    if (typeof this.cover === 'string') return this.cover;
    return drawCover({ title: this.name, author: this.author?.name ?? '', width, height });
  }

  update(): Promise<this> {
    return this.$save();
  }

  delete(): Promise<void> {
    return this.$delete({ optimistic: true });
  }

  /** Whether an ISBN is taken is for the server to say. Its answer lands in `$errors` too. */
  override validate(): Problems {
    return {
      name: !this.name && 'Give the book a title.',
      author: !this.authorId && 'Choose an author.',
      isbn: !!this.isbn && !/^\d{13}$/.test(this.isbn) && 'An ISBN has 13 digits.',
      // A number input gives `null` when it is empty, and `undefined` when it holds no number.
      year: this.year === undefined && 'Use a year such as 1851.',
      price: (this.price == null || this.price < 0) && 'Give a price such as 9.50.',
    };
  }
}
