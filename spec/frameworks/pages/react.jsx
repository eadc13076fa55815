import { pool, page, rendered, startLegacy } from './shop.js';
import { edit } from 'angularjs-entity-pool';
import { useLive } from 'angularjs-entity-pool/react';
import React, { memo, StrictMode, useState } from 'react';
import * as dom from 'react-dom/client';

const { books, settings } = pool.managers;

const Stores = memo(function Stores({ stores }) {
  return <span className="stores">{stores.map((store) => store.quantity).join()}</span>;
});

const Row = memo(function Row({ given, onPick }) {
  const book = useLive(given);
  rendered(`row ${book.id}`);
  return (
    <li id={`row-${book.id}`}>
      <input value={book.name} onChange={(event) => edit(book, (b) => (b.name = event.target.value))} />
      <span className="stock">{book.stock()}</span>
      <Stores stores={book.stores} />
      <span className="author">{book.author.name}</span>
      <span className="status">{book.$dirty ? 'edited' : 'saved'}</span>
      <button className="restock" onClick={() => book.restock()} />
      <button className="save" onClick={() => books.save(book)} />
      <button className="pick" onClick={() => onPick(book.id)} />
    </li>
  );
});

function List({ onPick }) {
  const list = useLive(books.list());
  rendered('list');
  return list.map((book) => <Row key={book.id} given={book} onPick={onPick} />);
}

function Names() {
  const list = useLive(books.list());
  return <p id="names">{list.map((book) => book.name).join()}</p>;
}

function Picked({ id }) {
  const book = useLive(id ? books.one(id) : null);
  const shop = useLive(() => settings.one());
  return <p id="picked">{`${book?.name ?? 'Nothing'} at ${shop.name}`}</p>;
}

function Shop() {
  const [id, setId] = useState(null);
  return (
    <>
      <List onPick={setId} />
      <Names />
      <Picked id={id} />
    </>
  );
}

startLegacy();
const root = dom.createRoot(document.querySelector('#modern'));
root.render(
  <StrictMode>
    <Shop />
  </StrictMode>,
);
page.unmount = () => root.unmount();
page.version = React.version;
