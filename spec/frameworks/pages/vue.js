import { pool, page, rendered, startLegacy } from './shop.js';
import { useLive } from 'angularjs-entity-pool/vue';
import { createApp, reactive, ref, version } from 'vue';

// Vue makes a deep proxy of whatever is put here.
const { books, settings } = reactive(pool.managers);

const Stores = {
  props: ['stores'],
  template: '<span class="stores">{{ stores.map((store) => store.quantity).join() }}</span>',
};

const Row = {
  components: { Stores },
  props: ['given'],
  emits: ['pick'],
  setup: (props) => ({ book: useLive(() => props.given), books, rendered }),
  template: `
    <li :id="'row-' + book.id">
      {{ rendered('row ' + book.id) }}
      <input v-model="book.name" />
      <span class="stock">{{ book.stock() }}</span>
      <Stores :stores="book.stores" />
      <span class="author">{{ book.author.name }}</span>
      <span class="status">{{ book.$dirty ? 'edited' : 'saved' }}</span>
      <button class="restock" @click="book.restock()" />
      <button class="save" @click="books.save(book)" />
      <button class="pick" @click="$emit('pick', book.id)" />
    </li>`,
};

const List = {
  components: { Row },
  emits: ['pick'],
  setup: (_, { emit }) => ({ list: useLive(() => books.list()), pick: (id) => emit('pick', id), rendered }),
  template: `{{ rendered('list') }} <Row v-for="book in list" :key="book.id" :given="book" @pick="pick" />`,
};

const Names = {
  setup: () => ({ list: useLive(() => books.list()) }),
  template: '<p id="names">{{ list.map((book) => book.name).join() }}</p>',
};

const Picked = {
  props: ['id'],
  setup: (props) => ({
    book: useLive(() => (props.id ? books.one(props.id) : null)),
    shop: useLive(() => settings.one()),
  }),
  template: `<p id="picked">{{ book?.name ?? 'Nothing' }} at {{ shop.name }}</p>`,
};

startLegacy();
const app = createApp({
  components: { List, Names, Picked },
  setup: () => ({ id: ref(null) }),
  template: '<List @pick="id = $event" /><Names /><Picked :id="id" />',
});
app.mount('#modern');
Object.assign(page, { unmount: () => app.unmount(), version, reactive, ref });
