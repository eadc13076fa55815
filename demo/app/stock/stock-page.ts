import type { IComponentOptions } from 'angular';
import type { EntityError, LiveList } from 'angularjs-entity-pool';
import type { Book } from '../books/book';
import type { BookManager } from '../books/book-manager';
import type { Settings, SettingsManager } from '../settings/settings';
import { shown } from '../shell/shown';
import template from './stock-page.html';

class StockPage {
  static $inject = ['books', 'settings'];
  readonly list: LiveList<Book>;
  readonly settings: Settings;
  failure?: EntityError;

  constructor(
    readonly books: BookManager,
    settings: SettingsManager,
  ) {
    this.list = books.list();
    this.settings = settings.one();
  }

  /** A book that waits in the outbox is dirty too, but its save is taken care of. */
  get edited(): Book[] {
    return this.list.filter((book) => book.$dirty && !book.$queued);
  }

  get saving(): boolean {
    return this.list.some((book) => book.$saving);
  }

  get status(): string {
    const { length } = this.edited;
    if (this.saving) return 'Saving…';
    return length ? `${length} edited ${length === 1 ? 'row' : 'rows'}` : 'Saved';
  }

  save(): void {
    this.failure = undefined;
    this.books.saveTogether(this.edited).catch((error: EntityError) => (this.failure = error));
  }

  discard(): void {
    this.failure = undefined;
    for (const book of this.edited) book.$revert();
  }

  loadMore(): void {
    this.list.$more().catch(shown);
  }
}

export const stockPage: IComponentOptions = { controller: StockPage, template };
