import type { EntityError, ErrorCode } from 'angularjs-entity-pool';

const TEXTS: Partial<Record<ErrorCode, string>> = {
  network: 'The shop cannot be reached.',
  timeout: 'The shop took too long to answer.',
  'not-found': 'The shop does not have this, or no longer does.',
  invalid: 'Some fields need a second look.',
  conflict: 'Someone else changed this too.',
  storage: 'This browser could not store the change.',
};

/** An error's own message is for developers. This one is for visitors. */
export function explain(error?: EntityError): string {
  if (!error) return '';
  if (error.status === 413) return 'That is too large for the shop, which takes files of up to 2 MB.';
  return TEXTS[error.code] ?? 'Something went wrong at the shop.';
}
