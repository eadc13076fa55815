import { edit } from 'angularjs-entity-pool';
import { useLive } from 'angularjs-entity-pool/react';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import type { BookManager } from '../books/book-manager';
import { shown } from '../shell/shown';
import { numberIn, statusOf, type Mount } from './card';

function BookCard({ books, id }: { books: BookManager; id: number }) {
  const book = useLive(books.one(id));
  return (
    <fieldset disabled={!book.$loaded}>
      <label>
        Title
        <input
          name="name"
          value={book.name}
          onChange={({ target }) => edit(book, (b) => (b.name = target.value))}
        />
      </label>
      <p className="field-error">{book.$errors.name?.[0]}</p>
      <div className="stocks">
        {book.stores.map((store) => (
          <label key={store.name}>
            {store.name}
            <input
              type="number"
              value={store.quantity ?? ''}
              onChange={({ target }) => edit(store, (s) => s.setData({ quantity: numberIn(target) }))}
            />
          </label>
        ))}
      </div>
      <div className="actions">
        <button
          className="primary"
          disabled={!book.$dirty || !book.$valid}
          onClick={() => book.$save().catch(shown)}
        >
          Save
        </button>
        <button disabled={!book.$dirty} onClick={() => book.$revert()}>
          Discard
        </button>
        <span className="muted status">{statusOf(book)}</span>
      </div>
    </fieldset>
  );
}

export const mount: Mount = async (element, books, id) => {
  const root = createRoot(element);
  root.render(
    <StrictMode>
      <BookCard books={books} id={id} />
    </StrictMode>,
  );
  return () => root.unmount();
};
