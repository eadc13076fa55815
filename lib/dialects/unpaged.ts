import type { Page } from '../http/dialect.js';

/** For servers on which paging is optional: a reply that gives no sign of it is the whole list. */
export const unlessUnpaged = (page: Page | undefined): Page | undefined =>
  page && (page.more ?? page.total) === undefined ? { rows: page.rows } : page;
