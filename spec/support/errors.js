import { EntityError } from 'angularjs-entity-pool';

/** Expects an `EntityError` with this code, whose message has each of `parts`. */
export function expectFailure(action, code, ...parts) {
  let error;
  try {
    action();
  } catch (thrown) {
    error = thrown;
  }
  expect(error).toBeInstanceOf(EntityError);
  expect(error?.code).toBe(code);
  for (const part of parts) expect(error?.message).toContain(part);
}
