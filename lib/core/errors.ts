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

export interface ErrorResponse {
  status: number;
  data: unknown;
  headers(name: string): string | null;
}

/** One record that `saveAll` could not save. */
export interface Failure<T = object> {
  /** The object as it was given. It keeps its edits. */
  entity: T;
  /** What a save of its own would have rejected with. */
  error: EntityError;
}

export class EntityError extends Error {
  override name = 'EntityError';
  declare readonly code: ErrorCode;
  declare readonly status?: number;
  /** Not enumerable, so that a log of the error shows no headers. */
  declare readonly response?: ErrorResponse;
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
