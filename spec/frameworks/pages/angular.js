// A hybrid by `UpgradeModule`. The decorators are called as functions, since no compiler runs before the page does.
import { BookManager, legacy, legacyElement, page, pool, rendered, SettingsManager } from './shop.js';
import '@angular/compiler';
import {
  ApplicationRef,
  ChangeDetectionStrategy,
  Component,
  computed,
  EventEmitter,
  inject,
  NgModule,
  provideZoneChangeDetection,
  provideZonelessChangeDetection,
  signal,
  VERSION,
} from '@angular/core';
import { FormsModule } from '@angular/forms';
import { BrowserModule, platformBrowser } from '@angular/platform-browser';
import { UpgradeModule } from '@angular/upgrade/static';
import { liveSignal, providePool } from 'angularjs-entity-pool/angular';

const component = (options, type) =>
  Component({ changeDetection: ChangeDetectionStrategy.OnPush, ...options })(type);

/** A component whose one input is kept in the signal `value`, as `input()` would. */
class WithInput {
  value = signal(undefined);

  set given(value) {
    this.value.set(value);
  }
}

const Stores = component(
  {
    selector: 'app-stores',
    inputs: ['stores'],
    template: `<span class="stores">@for (store of stores; track $index) {{{ $first ? '' : ',' }}{{ store.quantity }}}</span>`,
  },
  class {},
);

const Row = component(
  {
    selector: 'app-row',
    imports: [FormsModule, Stores],
    inputs: ['given'],
    outputs: ['pick'],
    template: `
      <li id="row-{{ book().id }}">
        {{ rendered('row ' + book().id) }}
        <input [(ngModel)]="book().name" />
        <span class="stock">{{ book().stock() }}</span>
        <app-stores [stores]="book().stores" />
        <span class="author">{{ book().author.name }}</span>
        <span class="status">{{ book().$dirty ? 'edited' : 'saved' }}</span>
        <button class="restock" (click)="book().restock()"></button>
        <button class="save" (click)="books.save(book())"></button>
        <button class="pick" (click)="pick.emit(book().id)"></button>
      </li>`,
  },
  class extends WithInput {
    books = inject(BookManager);
    book = liveSignal(this.value);
    pick = new EventEmitter();
    rendered = rendered;
  },
);

const List = component(
  {
    selector: 'app-list',
    imports: [Row],
    outputs: ['pick'],
    template: `{{ rendered('list') }} @for (book of list(); track book.id) { <app-row [given]="book" (pick)="pick.emit($event)" /> }`,
  },
  class {
    books = inject(BookManager);
    list = liveSignal(() => this.books.list());
    pick = new EventEmitter();
    rendered = rendered;
  },
);

const Names = component(
  { selector: 'app-names', template: '<p id="names">{{ names() }}</p>' },
  class {
    books = inject(BookManager);
    list = liveSignal(() => this.books.list());
    names = computed(() =>
      this.list()
        .map((book) => book.name)
        .join(),
    );
  },
);

const Picked = component(
  {
    selector: 'app-picked',
    inputs: ['given'],
    template: `<p id="picked">{{ book()?.name ?? 'Nothing' }} at {{ shop().name }}</p>`,
  },
  class extends WithInput {
    books = inject(BookManager);
    settings = inject(SettingsManager);
    book = liveSignal(() => (this.value() ? this.books.one(this.value()) : null));
    shop = liveSignal(() => this.settings.one());
  },
);

const Shop = component(
  {
    selector: 'app-shop',
    imports: [List, Names, Picked],
    template: '<app-list (pick)="id.set($event)" /><app-names /><app-picked [given]="id()" />',
  },
  class {
    id = signal(null);
  },
);

const Hybrid = NgModule({
  imports: [BrowserModule, UpgradeModule],
  providers: [
    providePool(pool),
    window.Zone ? provideZoneChangeDetection() : provideZonelessChangeDetection(),
  ],
})(
  class {
    upgrade = inject(UpgradeModule);
    app = inject(ApplicationRef);
    // A manager can be had before AngularJS has started.
    books = inject(BookManager);

    ngDoBootstrap() {
      this.upgrade.bootstrap(legacyElement, [legacy], { strictDi: true });
      const shop = this.app.bootstrap(Shop, '#modern');
      page.unmount = () => shop.destroy();
    }
  },
);

page.version = `${VERSION.full}${window.Zone ? ' with zones' : ''}`;
void platformBrowser().bootstrapModule(Hybrid);
