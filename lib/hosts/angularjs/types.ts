import type { Scope } from '../../core/emitter.js';
import type { Deferred } from '../../core/task.js';

// The parts of AngularJS that this folder uses. Declaring them here spares users a dependency on its typings.

export interface AngularScope extends Scope {
  $watch<T>(check: () => T, listener?: (value: T) => void): () => void;
  $eval(expression?: string | (() => unknown)): unknown;
  $evalAsync(action?: () => void): void;
  $digest(): void;
  $$phase: string | null;
  $$postDigest(action: () => void): void;
}

export type Transform = (data: unknown, headers: (name: string) => string | null, status: number) => unknown;

export interface Http {
  (config: object): Promise<unknown>;
  defaults: {
    transformResponse?: Transform | Transform[];
    headers: { common?: object; get?: object };
    xsrfCookieName?: string;
    paramSerializer?: unknown;
  };
}

export interface Timeout {
  (action: () => void, milliseconds: number): Promise<void>;
  cancel(timer: Promise<void>): void;
}

export interface Q {
  defer<T>(): Deferred<T>;
}

export interface NgModel {
  $viewValue: unknown;
  $modelValue: unknown;
  $error: Record<string, boolean>;
  $viewChangeListeners: (() => void)[];
  $isEmpty(value: unknown): boolean;
  $setValidity(key: string, valid: boolean): void;
  $entityErrors?: string[];
}

export interface Provide {
  factory(name: string, factory: unknown): void;
}

export interface AngularModule {
  run(block: unknown): this;
  provider(name: string, provider: unknown): this;
  directive(name: string, factory: unknown): this;
}

export interface Angular {
  module(name: string, requires: string[]): AngularModule;
}
