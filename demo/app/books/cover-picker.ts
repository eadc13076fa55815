import type { IComponentOptions } from 'angular';
import type { Book } from './book';
import template from './cover-picker.html';

class CoverPicker {
  declare book: Book;

  /** The file that the next save will upload. Once that is done, `cover` is an address again. */
  get file(): File | undefined {
    return this.book.cover instanceof File ? this.book.cover : undefined;
  }

  /** `ng-model` does not support file inputs. */
  choose(input: HTMLInputElement): void {
    const [file] = input.files ?? [];
    if (file) this.book.cover = file;
    // Otherwise choosing the same file again, after a discard, would fire no event.
    input.value = '';
  }
}

export const coverPicker: IComponentOptions = { bindings: { book: '<' }, controller: CoverPicker, template };
