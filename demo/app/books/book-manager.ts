import type { Id, Params } from 'angularjs-entity-pool';
import { ShopManager } from '../shop-manager';
import { Book } from './book';

export class BookManager extends ShopManager<Book> {
  readonly model = Book;
  readonly url = '/api/books';

  getBook(id: Id): Promise<Book> {
    return this.get(id);
  }

  /** One request for all of them. The server stores every row or none. */
  saveTogether(books: Book[]): Promise<Book[]> {
    return this.saveAll(books, { path: 'batch', method: 'PATCH' });
  }

  /** An author's list can follow a change by itself. What a search finds, only the server knows. */
  override matches(book: Book, params: Params): boolean | undefined {
    return 'q' in params ? undefined : book.authorId === params.authorId;
  }
}
