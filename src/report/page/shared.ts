/** A value that the parts of the page share: each may set it, and all hear of a change. */
export class Shared<T> {
  readonly #listeners: ((value: T) => void)[] = [];
  #value: T;

  constructor(value: T) {
    this.#value = value;
  }

  get value(): T {
    return this.#value;
  }

  set(value: T): void {
    if (value === this.#value) return;
    this.#value = value;
    for (const listener of this.#listeners) listener(value);
  }

  /** Calls `listener` now and at each change. */
  watch(listener: (value: T) => void): void {
    this.#listeners.push(listener);
    listener(this.#value);
  }
}

export type Span = readonly [fromT: number, toT: number];

export interface Focus {
  /** The index of the point under the cursor. */
  readonly cursor: Shared<number>;
  /** The time that the charts show. */
  readonly span: Shared<Span>;
}
