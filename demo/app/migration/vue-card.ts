import { useLive } from 'angularjs-entity-pool/vue';
import { createApp } from 'vue';
import { shown } from '../shell/shown';
import { statusOf, type Mount } from './card';

const template = `
  <fieldset :disabled="!book.$loaded">
    <label>Title <input name="name" v-model="book.name" /></label>
    <p class="field-error">{{ book.$errors.name?.[0] }}</p>
    <div class="stocks">
      <label v-for="store in book.stores" :key="store.name">
        {{ store.name }} <input type="number" v-model="store.quantity" />
      </label>
    </div>
    <div class="actions">
      <button class="primary" :disabled="!book.$dirty || !book.$valid" @click="book.$save().catch(shown)">Save</button>
      <button :disabled="!book.$dirty" @click="book.$revert()">Discard</button>
      <span class="muted status">{{ statusOf(book) }}</span>
    </div>
  </fieldset>`;

export const mount: Mount = async (element, books, id) => {
  const app = createApp({ template, setup: () => ({ book: useLive(() => books.one(id)), statusOf, shown }) });
  app.mount(element);
  return () => app.unmount();
};
