import { createApp, watch } from '../support/app.js';

function refuse(status, body, headers) {
  const { books, next } = createApp();
  const book = books.set({ id: 1, name: 'Emma', title: '', stores: [{ quantity: 1 }, { quantity: -1 }] });
  book.name = '';
  const call = watch(book.$save());
  next().respond(status, body, headers);
  return { book, error: call.error };
}

describe('the body of a refused write', () => {
  const name = { name: ['Blank'] };
  const nested = { 'stores.1.quantity': ['Low'] };
  const general = { $record: ['No'] };

  for (const [body, errors] of [
    [{ name: ['Blank', 'Short'] }, { name: ['Blank', 'Short'] }],
    [
      { name: 'Blank', title: 'Long' },
      { ...name, title: ['Long'] },
    ],
    [
      { title: ['Long'], status: ['Unknown'] },
      { title: ['Long'], status: ['Unknown'] },
    ],
    [
      { details: { isbn: ['Taken'] }, name: ['Blank'] },
      { ...name, 'details.isbn': ['Taken'] },
    ],
    [
      { non_field_errors: ['No'], name: ['Blank'] },
      { ...name, ...general },
    ],
    [
      { base: ['No'], 'stores[1].quantity': ['Low'] },
      { ...general, ...nested },
    ],
    [{ stores: [{}, { quantity: ['Low'] }] }, nested],
    [{ message: 'Invalid.', errors: { 'stores.1.quantity': ['Low'] } }, nested],
    [{ errors: { message: ['Blank'] } }, { message: ['Blank'] }],
    [{ errors: ['No'] }, general],
    [['No'], general],
    [{ errors: { name: { kind: 'required', path: 'name', message: 'Blank' } } }, name],
    [{ errors: [{ type: 'field', path: 'name', msg: 'Blank' }] }, name],
    [
      { fieldErrors: [{ field: 'name', message: 'Blank' }], globalErrors: ['No'] },
      { ...name, ...general },
    ],
    [{ title: 'Invalid', status: 422, errors: [{ detail: 'Low', pointer: '#/stores/1/quantity' }] }, nested],
    [{ title: 'Invalid', 'invalid-params': [{ name: 'name', reason: 'Blank' }] }, name],
    [{ type: 'about:blank', title: 'Bad Request', status: 400, detail: 'No' }, general],
    [{ violations: [{ propertyPath: 'stores[1].quantity', message: 'Low' }] }, nested],
    [{ detail: [{ loc: ['body', 'stores', 1, 'quantity'], msg: 'Low' }] }, nested],
    [{ issues: [{ path: ['stores', 1, 'quantity'], message: 'Low' }] }, nested],
    [{ statusCode: 400, message: ['No'], error: 'Bad Request' }, general],
    [{ error: { code: 'E1', message: 'Blank', target: 'name' } }, name],
    [{ error: { name: ['Blank'] } }, name],
    [{ detail: 'No' }, general],
    [{ error: 'No' }, general],
  ]) {
    it(`may be ${JSON.stringify(body)}`, () => {
      for (const status of [400, 422]) {
        const { book, error } = refuse(status, body, { 'Content-Type': 'application/problem+json' });
        expect([error.code, error.status]).toEqual(['invalid', status]);
        expect(error.errors).toEqual(errors);
        expect(book.$errors).toEqual(errors);
        expect(book.$dirty).toBeTrue();
      }
    });
  }

  it('may name a field __proto__', () => {
    const { error } = refuse(422, '{"errors":{"__proto__":["No"],"constructor":["No"]}}');
    expect(Object.keys(error.errors)).toEqual(['__proto__', 'constructor']);
  });

  it('may be unreadable: a 422 is a refusal even so, and a 400 is not', () => {
    expect(refuse(422, '').error.errors).toEqual({ $record: ['The server refused this record.'] });
    expect(refuse(400, '<h1>Bad Request</h1>').error.code).toBe('http');
  });

  it('does not cost the status when it is broken JSON', () => {
    const { error } = refuse(500, '{"error": ', { 'Content-Type': 'application/json' });
    expect([error.code, error.status, error.response.data]).toEqual(['http', 500, '{"error": ']);
  });
});
