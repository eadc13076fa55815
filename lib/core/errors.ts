/** The kind of a failure. The page "Errors" of the manual has the causes and the cure of each. */
export type ErrorCode =
  | 'not-found'
  | 'invalid'
  | 'conflict'
  | 'http'
  | 'network'
  | 'timeout'
  | 'cancelled'
  | 'bad-reply'
  | 'bad-id'
  | 'limit'
  | 'storage'
  | 'config';

/** Messages by field path. Those about the whole record are under `$record`. */
export type FieldErrors = Record<string, string[]>;

/** The reply that a failure came from. */
export interface ErrorResponse {
  /** The HTTP status. */
  status: number;
  /** The body, parsed where it is JSON. */
  data: unknown;
  /** A header of the reply, or `null` if it has none of that name. */
  headers(name: string): string | null;
}

/** One record that `saveAll` could not save. */
export interface Failure<T = object> {
  /** The object as it was given. It keeps its edits. */
  entity: T;
  /** What a save of its own would have rejected with. */
  error: EntityError;
}

/**
 * What the library throws, and rejects with. The message names the cause and the cure.
 *
 * @example
 * book.$save().catch((error) => {
 *   if (error.code === 'invalid') console.warn(error.errors); // { name: ['That name is taken.'] }
 * });
 */
export class EntityError extends Error {
  /** Always `'EntityError'`. */
  override name = 'EntityError';
  /** The kind of failure. Branch on this, and not on the message. */
  declare readonly code: ErrorCode;
  /** The HTTP status, if there was a reply. */
  declare readonly status?: number;
  /** The reply, if there was one. It is not enumerable, so a log of the error shows no headers. */
  declare readonly response?: ErrorResponse;
  /** With the code `invalid`, the messages by field path. */
  declare errors?: FieldErrors;
  /** Of `saveAll`, the records that were not saved. The others were. */
  declare readonly failures?: Failure[];

  constructor(code: ErrorCode, message: string, response?: ErrorResponse) {
    super(message);
    this.code = code;
    if (response) {
      this.status = response.status;
      Object.defineProperty(this, 'response', { value: response });
    }
  }
}

export function fail(code: ErrorCode, message: string, response?: ErrorResponse): never {
  throw new EntityError(code, message, response);
}

export const hasCode = (error: unknown, ...codes: ErrorCode[]): error is EntityError =>
  error instanceof EntityError && codes.includes(error.code);

/** The server itself has not answered, though a gateway may have. */
export const isUnreachable = (error: unknown): boolean =>
  hasCode(error, 'network', 'timeout') || (hasCode(error, 'http') && /^50[234]$/.test(`${error.status}`));

/** Says what a value is, for a message. Objects give away their keys only. */
export function describe(value: unknown): string {
  if (Array.isArray(value)) return 'an array';
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  if (typeof value !== 'object' || !value) return String(value);
  return `an object with the keys [${Object.keys(value).slice(0, 10).join(', ').slice(0, 200)}]`;
}
