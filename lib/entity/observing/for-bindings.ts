import type { Stop } from '../../core/emitter.js';
import { isDate } from '../../core/json.js';
import { ORIGINAL } from '../../core/original.js';
import { withoutLooking } from '../relations/to-many.js';
import { isUnchanged, trace } from '../trace.js';
import { lookoutOf, type Listener } from './lookout.js';
import { checkSubject } from './observe.js';
import { isData, isSubject, ownerBehind, stalenessOf, type Subject } from './picture.js';

/** `observe`, for one who reads the lists that it needs. A list that nobody has read then costs a digest nothing. */
const observeAsRead = (subject: Subject, listener: Listener): Stop =>
  lookoutOf(ownerBehind(subject)).observe(subject, listener);

/** Gives a function that says whether the subject's own values have changed since. */
function rememberValues(subject: Subject): () => boolean {
  const values = trace(subject, (value) => isDate(value) || isData(value));
  return () => !isUnchanged(values);
}

/** @internal What lib/bindings needs beside `edit`. They are entry points of their own, so it must be exported. */
export const $$bindings = {
  ORIGINAL,
  checkSubject,
  isData,
  isSubject,
  observeAsRead,
  rememberValues,
  stalenessOf,
  withoutLooking,
};
