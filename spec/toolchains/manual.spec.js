import { readdirSync } from 'node:fs';
import { blocksIn } from '../e2e/package/support.js';
import { load } from './support/project.js';

describe('the examples that the manual gives as ES5', () => {
  it('can be parsed by uglify-js 2', () => {
    const pages = readdirSync('docs', { recursive: true }).filter((file) => file.endsWith('.md'));
    const examples = ['README.md', ...pages.map((page) => `docs/${page}`)]
      .flatMap((page) =>
        blocksIn(page, 'js').map(({ code, line }) => ({ code, filename: `${page}:${line}` })),
      )
      .filter(({ code }) => /EntityPool\.\w+\.(extend|call)\(/.test(code));
    expect(examples.length).toBeGreaterThan(0);
    for (const { code, filename } of examples) {
      expect(() => load('uglify-js').parse(code))
        .withContext(filename)
        .not.toThrow();
    }
  });
});
