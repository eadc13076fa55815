import type { IComponentOptions } from 'angular';
import type { Entity } from 'angularjs-entity-pool';
import type { AuthorManager } from '../authors/author-manager';
import { Book, type Store } from '../books/book';
import template from './conflict-choice.html';

const BOOK_LABELS: Record<string, string> = {
  name: 'title',
  authorId: 'author',
  isbn: 'ISBN',
  stores: 'stock',
};

class ConflictChoice {
  static $inject = ['authors'];
  declare record: Entity;

  constructor(readonly authors: AuthorManager) {}

  label(path: string): string {
    const [name = path] = path.split('.');
    return (this.record instanceof Book && BOOK_LABELS[name]) || name;
  }

  describe(path: string, value: unknown): unknown {
    if (value == null || value === '') return '(empty)';
    if (value instanceof File) return value.name;
    if (path === 'cover') return 'Another image';
    if (path === 'authorId') return this.authors.one(value as number).name;
    if (path === 'stores')
      return (value as Store[]).map(({ name, quantity }) => `${name} ${quantity}`).join(', ');
    return value;
  }
}

export const conflictChoice: IComponentOptions = {
  bindings: { record: '<' },
  controller: ConflictChoice,
  template,
};
