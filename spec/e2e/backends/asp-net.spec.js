import { describeBehaviour } from './support/behaviour.js';
import { canRunDotnet } from './support/programs.js';
import { SERVERS } from './support/servers.js';

if (!canRunDotnet()) console.log('ASP.NET Core is skipped: install the .NET SDK, 8 or later, or micromamba.');
const describeWithDotnet = canRunDotnet() ? describe : xdescribe;

describeWithDotnet('ASP.NET Core', () => {
  const { inShop } = describeBehaviour(SERVERS.aspNet);

  it('refuses to pass a first page for everything, where it is not told how to page', async () => {
    const error = await inShop(({ open }) => {
      const { books } = open({ dialect: ['aspNet'] });
      return books.loadAll().catch(({ code, message }) => ({ code, message }));
    });
    expect(error).toEqual({ code: 'bad-reply', message: jasmine.stringContaining('paging') });
  });
});

describeWithDotnet('ASP.NET Core with ReferenceHandler.Preserve', () => {
  describeBehaviour(SERVERS.preservingAspNet);
});
