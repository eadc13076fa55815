import { newData, read, TEXTS, write } from '../records.js';
import { choose, inTab, objectsIn, onObject } from './choose.js';

/** Makes a change to an object as the user, who may thereby replace earlier edits. */
function byHand({ world, tab, object }, change) {
  world.tell('editing', tab, object);
  change();
  world.tell('edited', tab, object);
}

/** Tells the rules that the user has put this value into a field. */
function typed({ world, tab, object }, field, value) {
  world.note(() => `${field} = ${value}`);
  world.tell('typed', tab, { object, field, value });
}

function type(context) {
  const { world, object, kind } = context;
  const field = choose(TEXTS[kind], context.field);
  // A form shows no input for a nested object that has not come.
  if (field.includes('.') && !object.box) return;
  byHand(context, () => write(object, field, world.text()));
  typed(context, field, read(object, field));
}

function editRows(context) {
  const { world, object, field, flag } = context;
  if (!object.rows) return;
  const row = choose(object.rows, field);
  const isAdding = !row || field < 2;
  if (!isAdding && flag) return byHand(context, () => object.rows.splice(object.rows.indexOf(row), 1));

  const text = world.text();
  if (isAdding) object.rows.splice(flag ? 0 : object.rows.length, 0, { label: world.text(), text });
  else byHand(context, () => (row.text = text));
  typed(context, 'rows', text);
}

/** Gives a book to an author, from either side of the relation. */
function relate(context) {
  const { tab, object, field, flag } = context;
  const authors = objectsIn(tab, 'authors').filter((each) => !tab.drafts.has(each) && !each.$deleted);
  const author = choose(authors.reverse(), field);
  if (!author || object.$deleted) return;
  if (flag && !tab.drafts.has(object) && !author.books.includes(object)) author.books.push(object);
  else object.author = author;
  typed(context, 'authorId', object.authorId);
}

function save({ world, tab, object }, options) {
  const call = { object };
  world.tell('saving', tab, call);
  tab.call(
    object.$save(options),
    () => world.tell('saved', tab, call),
    (error) => world.tell('notSaved', tab, call, error),
  );
}

/** Saves every book that has edits, in one request or in one each. */
function saveAll({ world, tab, field }) {
  const isWanted = (object) => !object.$deleted && (object.$new || object.$dirty);
  const byShared = new Map(
    objectsIn(tab, 'books')
      .filter(isWanted)
      .map((each) => [tab.sharedOf(each), each]),
  );
  const calls = [...byShared.values()].map((object) => ({ object }));
  const options = [{}, { path: 'batch' }, { path: 'batch' }, { path: 'batch', method: 'PATCH' }][field];
  function end(error) {
    for (const call of calls) {
      const hasFailed = error && (error.failures?.some(({ entity }) => entity === call.object) ?? true);
      world.tell(hasFailed ? 'notSaved' : 'saved', tab, call);
    }
  }
  for (const call of calls) world.tell('saving', tab, call);
  tab.call(tab.managers.books.saveAll([...byShared.values()], options), () => end(), end);
}

function savePassword(context) {
  const { world, tab, object } = context;
  if (tab.drafts.has(object)) return;
  object.password = world.text();
  save(context);
}

/** Edits, saves, and goes back to the old value while that save is in flight. */
function typeBack(context) {
  const { world, tab, object, kind } = context;
  const field = choose(TEXTS[kind], context.field);
  const old = read(object, field);
  if (old === undefined || object.$new) return;
  type(context);
  save(context);
  // AngularJS sends a request in the digest.
  tab.app.apply();
  byHand(context, () => write(object, field, old));
  world.tell('typedBack', tab, { object, field, value: old });
}

function create(context) {
  const { world, tab, kind, flag } = context;
  const object = tab.managers[kind].build(newData(kind, world.text));
  tab.hold(kind, object);
  for (const field of TEXTS[kind]) typed({ ...context, object }, field, read(object, field));
  if (!flag) save({ ...context, object });
}

function draft({ tab, object, kind, flag }) {
  const copy = flag && !object.$new ? tab.app.copy(object) : object.$draft();
  tab.drafts.set(copy, tab.sharedOf(object));
  tab.held.set(copy, kind);
}

function revert(context) {
  const { world, tab, object } = context;
  if (object.$new) return;
  byHand(context, () => object.$revert());
  world.tell('chose', tab, object);
}

function resolve(context) {
  const { world, tab, object, flag } = context;
  for (const path of Object.keys(object.$conflicts)) {
    if (flag) object.$resolve(path, 'mine');
    else byHand(context, () => object.$resolve(path, 'theirs'));
    world.tell('chose', tab, object);
  }
}

function remove({ world, tab, object, flag }) {
  const shared = tab.sharedOf(object);
  world.tell('deleting', tab, shared);
  tab.call(
    object.$delete({ optimistic: flag }),
    () => world.tell('deleteEnded', tab, shared, true),
    () => world.tell('deleteEnded', tab, shared, false),
  );
}

function customWrite({ tab, object, kind }) {
  if (object.$new) return;
  tab.call(tab.managers[kind].request({ method: 'POST', id: object.id, path: 'stamp', as: 'entity' }));
}

function useOutbox({ world, tab, which, flag }) {
  const entry = choose(tab.app.outbox, which);
  if (!entry) return;
  const call = { entry };
  world.tell(flag ? 'discarding' : 'retrying', tab, call);
  const end = () => flag && world.tell('discarded', tab, call);
  tab.call(flag ? entry.discard() : entry.retry(), end, end);
}

const andSave = (act) => (context) => (act(context), save(context));
const ON_BOOKS = { kind: 'books' };

export const EDITING = {
  type: onObject(5, type),
  typeAndSave: onObject(8, andSave(type)),
  typeAndPut: onObject(3, (context) => (type(context), save(context, { patch: false }))),
  typeBack: onObject(1.5, typeBack),
  editRows: onObject(2, editRows, ON_BOOKS),
  editRowsAndSave: onObject(3, andSave(editRows), ON_BOOKS),
  relate: onObject(1, relate, ON_BOOKS),
  relateAndSave: onObject(2, andSave(relate), ON_BOOKS),
  save: onObject(4, (context) => save(context)),
  saveAll: inTab(2, saveAll),
  savePassword: onObject(1, savePassword, ON_BOOKS),
  create: inTab(3, create),
  draft: onObject(1.5, draft),
  revert: onObject(1, revert),
  resolve: onObject(2, resolve),
  delete: onObject(3, remove),
  customWrite: onObject(1.5, customWrite),
  useOutbox: inTab(2, useOutbox, { needs: 'offline' }),
};
