import { describe, fail } from '../../core/errors.js';
import { isId } from '../../core/ids.js';
import type { PluginHooks } from '../hooks.js';

/** Who is signed in: a fixed name, or a function that gives the present one, and `null` for nobody. */
export type User = string | ((injector: PluginHooks['injector']) => string | number | null | undefined);

/** Gives the name of whoever is signed in at the moment, or nothing. */
export type ReadUser = () => string | undefined;

/** An app has one user. The first plugin that is `given` one names that user for all the others. */
export function userOf(hooks: PluginHooks, given?: User): ReadUser {
  const app = hooks.shared<{ user?: User }>('user', () => ({}));
  app.user ??= given;
  return () => {
    const name = typeof app.user === 'function' ? app.user(hooks.injector) : app.user;
    if (name == null || name === '') return undefined;
    // Every object has the same text, which would make all users one.
    if (!isId(name)) fail('config', `user gave ${describe(name)}. Give the user's id, or null.`);
    return String(name);
  };
}
