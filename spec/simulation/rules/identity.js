import { check, isSaved, nameOf } from './check.js';

const RULE = 'one object per record';

/** However a record arrives, the pool, the lists and both sides of a relation give the same object. */
export class Identity {
  /** The echo of a create that is in flight makes no second object. */
  pushed(tab, { kind, data }) {
    const isEcho = data?.code && tab.openRequests.some(({ id, body }) => !id && body?.code === data.code);
    const twin = isEcho && tab.managers[kind].peek(data.id);
    check(!twin || tab.held.has(twin), RULE, () => `A push has made a twin of the new #${data.id}.`);
  }

  shown(tab) {
    for (const { kind, rows } of tab.lists) checkList(tab, kind, rows);
    for (const [object, kind] of tab.held) {
      if (tab.drafts.has(object) || !isSaved(object)) continue;
      const pooled = tab.managers[kind].peek(object.id);
      // A read cannot know that a row is the record which a create in flight has made. Its object gives way.
      if (pooled !== object) {
        const gaveWay = wasCreatedIn(tab, object.id) && !tab.born.has(object);
        check(gaveWay, RULE, () => `${nameOf(tab, object)} is not the pooled object.`);
      } else if (kind === 'books') checkAuthor(tab, object);
      else checkBooks(tab, object);
    }
  }
}

/** The object of a stored create may never have been on the screen, if a stored delete was hiding it. */
function wasCreatedIn(tab, id) {
  const isItsCreate = ({ answer: [status, , headers] = [] }) =>
    status === 201 && headers.location.endsWith(`/${id}`);
  return (
    [...tab.born].some((object) => object.id === id) ||
    (tab.world.settings.offline && tab.requests.some(isItsCreate))
  );
}

function checkList(tab, kind, rows) {
  rows.forEach((object, index) => {
    check(rows.indexOf(object) === index, RULE, () => `A list has ${nameOf(tab, object)} twice.`);
    check(!object.$deleted, RULE, () => `A list has ${nameOf(tab, object)}, which is deleted.`);
    const isStray = isSaved(object) && tab.managers[kind].peek(object.id) !== object;
    check(!isStray, RULE, () => `A list has ${nameOf(tab, object)}, which is not the pooled object.`);
  });
}

function checkAuthor(tab, book) {
  const pooled = typeof book.authorId === 'number' && tab.managers.authors.peek(book.authorId);
  check(!pooled || book.author === pooled, RULE, () => `${nameOf(tab, book)} has a stray author.`);
}

function checkBooks(tab, author) {
  const { books } = author;
  checkList(tab, 'books', books);
  for (const book of books) {
    const describe = () => `${nameOf(tab, author)} lists #${book.id}, whose author is ${book.authorId}.`;
    check(book.author === author, 'inverse lists', describe);
  }
}
