import type { IComponentOptions, IPromise, IQService } from 'angular';
import type { Book } from '../books/book';
import type { BookManager } from '../books/book-manager';
import { shown } from '../shell/shown';
import { statusOf, type Mount } from './card';
import template from './migration-page.html';

/** One framework beside AngularJS. Its code is fetched when its card is first shown. */
interface Guest {
  name: string;
  binding: string;
  load(): Promise<{ mount: Mount }>;
}

const GUESTS: Guest[] = [
  { name: 'React', binding: 'useLive(books.one(id))', load: () => import('./react-card') },
  { name: 'Angular', binding: 'liveSignal(() => books.one(id))', load: () => import('./angular-card') },
  { name: 'Vue', binding: 'useLive(() => books.one(id))', load: () => import('./vue-card') },
];

class MigrationPage {
  static $inject = ['books'];
  declare bookId: number;
  readonly guests = GUESTS;
  readonly statusOf = statusOf;

  constructor(readonly books: BookManager) {}

  get book(): Book {
    return this.books.one(this.bookId);
  }

  save(): void {
    this.book.$save().catch(shown);
  }
}

class GuestCard {
  static $inject = ['books', '$element', '$q'];
  declare guest: Guest;
  declare bookId: number;
  state: 'loading' | 'ready' | 'failed' = 'loading';
  private mounted?: IPromise<(() => void) | undefined>;

  constructor(
    readonly books: BookManager,
    readonly $element: ArrayLike<HTMLElement>,
    readonly $q: IQService,
  ) {}

  $postLink(): void {
    const slot = this.$element[0]!.querySelector<HTMLElement>('.slot')!;
    const mounting = this.guest.load().then(({ mount }) => mount(slot, this.books, this.bookId));
    this.mounted = this.$q.resolve(mounting).then(
      (unmount) => ((this.state = 'ready'), unmount),
      () => void (this.state = 'failed'),
    );
  }

  $onDestroy(): void {
    this.mounted?.then((unmount) => unmount?.());
  }
}

export const migrationPage: IComponentOptions = {
  bindings: { bookId: '<' },
  controller: MigrationPage,
  template,
};

export const guestCard: IComponentOptions = {
  bindings: { guest: '<', bookId: '<' },
  controller: GuestCard,
  template: `
    <p class="state loading" ng-if="$ctrl.state === 'loading'">Fetching {{ $ctrl.guest.name }}…</p>
    <p class="notice error" role="alert" ng-if="$ctrl.state === 'failed'">
      {{ $ctrl.guest.name }} could not start. <a href="/migration" target="_self">Reload</a>
    </p>
    <div class="slot"></div>`,
};
