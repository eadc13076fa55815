const declared = new WeakMap();

function declareManagers({ Entity, EntityManager, Model, field }) {
  class Row extends Model {}

  class Book extends Entity {
    static fields = { author: field.one('authors'), rows: field.list(Row) };
  }

  class Author extends Entity {
    static fields = { books: field.many('books', { inverse: 'author' }) };
  }

  class BookManager extends EntityManager {
    model = Book;
    url = '/books';

    matches(book, { authorId }) {
      return book.authorId === authorId;
    }
  }

  class AuthorManager extends EntityManager {
    model = Author;
    url = '/authors';
  }

  return { books: BookManager, authors: AuthorManager };
}

/** Starts the app that every tab runs, with the settings of a history. */
export function startApp(host, settings, send) {
  const { library } = host;
  const { patch, conditional, summaries, version, crossTab, offline } = settings;
  if (!declared.has(library)) declared.set(library, declareManagers(library));

  const plugins = [];
  if (offline) plugins.push(library.offline({ user: 'ann' }));
  if (crossTab) plugins.push(library.crossTab());
  const defaults = { patch, conditional, summaries, plugins, ...(version && { version: 'rev' }) };
  return host.start({ managers: declared.get(library), defaults, send });
}
