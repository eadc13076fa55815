// What every browser has, but the jsdom of Jest 24 to 27, in which apps run their own tests, does not.

/** Runs `action` as soon as the code that is running has ended. */
export function soon(action: () => void): void {
  if (typeof queueMicrotask === 'function') queueMicrotask(action);
  else void Promise.resolve().then(action);
}

export function randomBytes(count: number): Uint8Array {
  const bytes = new Uint8Array(count);
  return typeof crypto === 'object' ? crypto.getRandomValues(bytes) : bytes.map(() => Math.random() * 256);
}
