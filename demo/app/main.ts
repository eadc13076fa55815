// AngularJS comes first: the other modules register with it as they load.
import angular from 'angular';
import 'angular-messages';
import uiRouter from '@uirouter/angularjs';
import { register } from 'angularjs-entity-pool';

import { authorList } from './authors/author-list';
import { AuthorManager } from './authors/author-manager';
import { authorPage } from './authors/author-page';
import { createBasket } from './basket/basket';
import { basketPage } from './basket/basket-page';
import { keepBasket } from './basket/keep-basket';
import { bookEditor } from './books/book-editor';
import { bookList } from './books/book-list';
import { BookManager } from './books/book-manager';
import { bookPage } from './books/book-page';
import { coverPicker } from './books/cover-picker';
import { interceptRequests, Network } from './inspector/network';
import { outboxList } from './inspector/outbox-list';
import { poolInspector } from './inspector/pool-inspector';
import { guestCard, migrationPage } from './migration/migration-page';
import { CurrencyManager, ProposalManager } from './proposals/managers';
import { proposalChart } from './proposals/proposal-chart';
import { proposalPage } from './proposals/proposal-page';
import { proposalSheet } from './proposals/proposal-sheet';
import { reviewList } from './reviews/review-list';
import { ReviewManager } from './reviews/review-manager';
import { routes } from './routes';
import { SettingsManager } from './settings/settings';
import { settingsPage } from './settings/settings-page';
import { conflictChoice } from './shell/conflict-choice';
import { explain } from './shell/explain';
import { fieldErrors } from './shell/field-errors';
import { loadState } from './shell/load-state';
import { shopHeader } from './shell/shop-header';
import { stockPage } from './stock/stock-page';

// The bundler puts the library in a file that the Migration page shares, and which so runs before AngularJS.
const entityPool = register(angular);

angular
  .module('shop', [entityPool, uiRouter, 'ngMessages'])
  .service('authors', AuthorManager)
  .service('books', BookManager)
  .service('reviews', ReviewManager)
  .service('currencies', CurrencyManager)
  .service('proposals', ProposalManager)
  .service('settings', SettingsManager)
  .service('network', Network)
  .factory('basket', createBasket)
  .filter('explain', () => explain)
  .component({ shopHeader, fieldErrors, loadState, conflictChoice, poolInspector, outboxList })
  .component({ bookList, bookPage, bookEditor, reviewList, authorList, authorPage, basketPage })
  .component({ proposalPage, proposalChart, proposalSheet })
  .component({ coverPicker, stockPage, settingsPage })
  .component({ migrationPage, guestCard })
  .config(routes)
  .config(interceptRequests)
  .run(keepBasket)
  // A manager sends the writes that an earlier visit left in the outbox only once it has been injected.
  .run(['authors', 'books', 'reviews', 'currencies', 'proposals', angular.noop]);
