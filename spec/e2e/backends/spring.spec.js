import { describeBehaviour } from './support/behaviour.js';
import { SERVERS } from './support/servers.js';

describe("Spring MVC, in JHipster's manner", () => {
  const { inShop, requests } = describeBehaviour(SERVERS.spring);

  it('sends an update to the collection', async () => {
    await inShop(async ({ books }) => Object.assign(await books.get(1), { price: 3 }).$save());
    expect(requests).toEqual(['GET /books/1', 'PUT /books']);
  });
});
