// The demo has no build step for Angular, so its compiler runs in the page.
import '@angular/compiler';
import { ChangeDetectionStrategy, Component, inject, InjectionToken } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { liveSignal } from 'angularjs-entity-pool/angular';
import { BookManager } from '../books/book-manager';
import { shown } from '../shell/shown';
import { numberIn, statusOf, type Mount } from './card';

const BOOK_ID = new InjectionToken<number>('BOOK_ID');

@Component({
  selector: 'book-card',
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <fieldset [disabled]="!book().$loaded">
      <label
        >Title <input #title name="name" [value]="book().name" (input)="book().name = title.value"
      /></label>
      <p class="field-error">{{ book().$errors['name']?.[0] }}</p>
      <div class="stocks">
        @for (store of book().stores; track store.name) {
          <label>
            {{ store.name }}
            <input #count type="number" [value]="store.quantity" (input)="store.quantity = numberIn(count)" />
          </label>
        }
      </div>
      <div class="actions">
        <button class="primary" [disabled]="!book().$dirty || !book().$valid" (click)="save()">Save</button>
        <button [disabled]="!book().$dirty" (click)="book().$revert()">Discard</button>
        <span class="muted status">{{ statusOf(book()) }}</span>
      </div>
    </fieldset>
  `,
})
class BookCard {
  private readonly books = inject(BookManager);
  private readonly id = inject(BOOK_ID);
  readonly book = liveSignal(() => this.books.one(this.id));
  readonly numberIn = numberIn;
  readonly statusOf = statusOf;

  save(): void {
    this.book().$save().catch(shown);
  }
}

export const mount: Mount = async (element, books, id) => {
  const providers = [
    { provide: BookManager, useValue: books },
    { provide: BOOK_ID, useValue: id },
  ];
  const app = await createApplication({ providers });
  app.bootstrap(BookCard, element);
  return () => app.destroy();
};
