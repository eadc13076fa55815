import '@uirouter/angularjs';
import angular from 'angular';
import { createApp, manager } from '../../support/app.js';

describe('a selection under ui-router', () => {
  function routed(state) {
    const routes = ['$stateProvider', (provider) => void provider.state(state)];
    const element = [
      '$provide',
      ($provide) => void $provide.value('$rootElement', angular.element('<div></div>')),
    ];
    const app = createApp({ books: manager({ patch: true }) }, { modules: [element, 'ui.router', routes] });
    return { ...app, view: app.render('<ui-view></ui-view>').element, $state: app.injector.get('$state') };
  }
  const select = (name, param) => [
    'books',
    '$stateParams',
    (books, params) => books.selection(name).initItem(params[param]),
  ];
  const controller = [
    '$scope',
    'books',
    function ($scope, books) {
      $scope.books = books;
    },
  ];

  it('holds two books side by side, from resolves', () => {
    const { $state, next, view } = routed({
      name: 'compare',
      url: '/:a/:b',
      resolve: { left: select('left', 'a'), right: select('right', 'b') },
      controller,
      template: '{{books.selection("left").item.name}} and {{books.selection("right").item.name}}',
    });
    $state.go('compare', { a: '1', b: '2' });
    next('GET /books/1').ok({ id: 1, name: 'Emma' });
    next('GET /books/2').ok({ id: 2, name: 'Dracula' });
    expect(view.textContent).toBe('Emma and Dracula');
  });

  it('is a new item when the route has no id, and keeps it when the create gives only the id', () => {
    const { $state, books, next, view, digest } = routed({
      name: 'edit',
      url: '/edit/:id',
      params: { id: null },
      resolve: { book: select(undefined, 'id') },
      controller,
      template: '{{books.selection().item.id}} {{books.selection().item.name}}',
    });
    $state.go('edit');
    digest();
    const { item } = books.selection('main');
    expect(item.$new).toBeTrue();
    item.name = 'New';
    books.selection().save();
    next('POST /books').respond(201, { id: 7 });
    expect(view.textContent).toBe('7 New');
    expect(books.peek(7)).toBe(item);
  });
});
