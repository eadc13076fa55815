import { readReply } from '../../lib/cli/read-reply.js';
import { books } from './support.js';

const read = (saved) => readReply(Buffer.from(saved), 'books.json');
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('a saved reply', () => {
  for (const [form, saved] of Object.entries({
    'a byte-order mark and CRLF': `\uFEFF${books.replaceAll('\n', '\r\n')}`,
    'UTF-16, as from PowerShell': utf16(`\uFEFF${books}`),
    'big-endian UTF-16': utf16(`\uFEFF${books}`).swap16(),
    'UTF-16 and no mark': utf16(books),
    "AngularJS's prefix": `)]}',\n${books}`,
    'the headers of curl -i': `HTTP/1.1 301 Moved\r\nLocation: /a\r\n\r\nHTTP/2 200\r\nETag: "1"\r\n\r\n${books}`,
    'comments and a last comma': `// "saved\n${books.replace('["novel"]', '["novel", /* more */]')}`,
    'no-break spaces': books.replaceAll('\n  ', '\n\u00A0\u00A0'),
    'a Markdown fence': `\`\`\`json\n${books}\`\`\`\n`,
    'quotes around it all': JSON.stringify(books),
  })) {
    it(`is read with ${form}`, () => expect(read(saved).body).toEqual(JSON.parse(books)));
  }

  it('may have one record a line', () => {
    expect(read('{"id":1}\n{"id":2}\n').body).toEqual([{ id: 1 }, { id: 2 }]);
  });

  it('keeps texts that look like comments or last commas', () => {
    const record = { a: 'http://host/*x*/', b: '[1,] "\\', c: 'a\u00A0b' };
    expect(read(JSON.stringify(record)).body).toEqual(record);
  });

  it('keeps every digit of a large integer', () => {
    expect(read('{"id":9007199254740993}')).toEqual({
      body: { id: '9007199254740993' },
      headers: '',
      bigIntegers: true,
    });
  });

  for (const [form, saved, message] of [
    ['empty', ' \n', /is empty/],
    ['in a code page', Buffer.from(books, 'latin1'), /Line 7 of books.json is not UTF-8/],
    ['a page', '<!doctype html><title>Log in</title>', /HTML/],
    ['cut short', books.slice(0, 100), /ends in the middle/],
    ['short of a comma', books.replace('"id": 1,', '"id": 1'), /line 7, column 7: '"name"/],
    ['in curly quotes', '{\n  "id": “a”\n}', /line 2, column 9.*straight double quotes/],
    ['not finite', '{"id": 1, "a": NaN}', /'NaN}'.*write null/],
    ['too deep', '['.repeat(60) + ']'.repeat(60), /nested more than 50/],
  ]) {
    it(`is refused when it is ${form}`, () => expect(() => read(saved)).toThrowError(message));
  }
});
