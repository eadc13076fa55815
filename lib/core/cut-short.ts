const cutShort = /* @__PURE__ */ new WeakSet<object>();

/** Notes that an array in a reply has only some of a relation's records, as when the server pages it. */
export function markCutShort(records: unknown[]): void {
  cutShort.add(records);
}

export const isCutShort = (value: unknown): boolean => Array.isArray(value) && cutShort.has(value);
