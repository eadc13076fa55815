import type { StateProvider, Transition, UrlRouterProvider } from '@uirouter/angularjs';
import type { ILocationProvider } from 'angular';
import type { AuthorManager } from './authors/author-manager';
import type { BookManager } from './books/book-manager';
import welcome from './books/welcome.html';

routes.$inject = ['$stateProvider', '$urlRouterProvider', '$locationProvider'];
export function routes(states: StateProvider, urls: UrlRouterProvider, location: ILocationProvider): void {
  location.html5Mode(true);
  urls.otherwise('/books');

  states
    .state('books', { url: '/books', component: 'bookList', redirectTo: 'books.welcome' })
    .state('books.welcome', { url: '', template: welcome })
    .state('books.new', {
      url: '/new',
      component: 'bookPage',
      // A book that waits in the outbox has no id for the URL yet, so the list passes the book itself.
      params: { book: { value: null, inherit: false } },
      resolve: {
        book: [
          'books',
          '$transition$',
          (books: BookManager, to: Transition) => to.params().book ?? books.build(),
        ],
      },
    })
    .state('books.book', {
      url: '/{id:int}',
      component: 'bookPage',
      // `one` answers at once, so the page opens and shows that it is loading.
      resolve: {
        book: ['books', '$transition$', (books: BookManager, to: Transition) => books.one(to.params().id)],
      },
    })
    .state('migration', { url: '/migration', component: 'migrationPage', resolve: { bookId: () => 60 } })
    .state('authors', { url: '/authors', component: 'authorList' })
    .state('author', {
      url: '/authors/{id:int}',
      component: 'authorPage',
      // This route waits instead. A failure is in `selection.error`, which the page shows.
      resolve: {
        selection: [
          'authors',
          '$transition$',
          (authors: AuthorManager, to: Transition) => {
            const selection = authors.selection();
            const done = () => selection;
            return selection.initItem(to.params().id, { include: 'books' }).then(done, done);
          },
        ],
      },
    })
    .state('basket', { url: '/basket', component: 'basketPage' })
    .state('stock', { url: '/stock', component: 'stockPage' })
    .state('settings', { url: '/settings', component: 'settingsPage' })
    .state('proposals', { url: '/proposals', component: 'proposalPage' });
}
