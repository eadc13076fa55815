// A small cyclic graph: books have an author, reviews and tags, and each of those leads back.
import { Entity, field, Model } from 'angularjs-entity-pool';
import { createApp, manager } from './app.js';

export class Money extends Model {
  static fields = { amount: field.number(), currency: field.one('currencies') };

  inDollars() {
    return this.amount * this.currency.rate;
  }
}

export class Edition extends Model {
  static fields = { printedOn: field.day(), open: field.plain({ local: true }) };
  copies = 0;

  validate() {
    return { copies: this.copies < 0 && 'Too few.' };
  }
}

export class Book extends Entity {
  static fields = {
    publishedOn: field.day(),
    price: field.model(Money),
    editions: field.list(Edition),
    author: field.one('authors'),
    reviews: field.many('reviews', { inverse: 'book' }),
    tags: field.many('tags'),
  };
  name = '';

  get shout() {
    return this.name.toUpperCase();
  }
}

export class Author extends Entity {
  static fields = { books: field.many('books', { inverse: 'author' }) };
}

export class Review extends Entity {
  static fields = { book: field.one('books'), reader: field.one('authors') };
}

export class Tag extends Entity {
  static fields = { books: field.many('books', { inverse: 'tags' }) };
}

export class Currency extends Entity {}

/** `settings` holds further settings by manager, and may add managers. */
export function createShop(settings = {}, options = {}, start = createApp) {
  const models = { books: Book, authors: Author, reviews: Review, tags: Tag, currencies: Currency };
  const managers = Object.keys({ ...models, ...settings }).map((name) => [
    name,
    manager({ model: models[name], url: `/${name}`, ...settings[name] }),
  ]);
  return start(Object.fromEntries(managers), options);
}
