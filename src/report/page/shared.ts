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

/** So many seconds with `t` in their middle, or as near it as `whole` allows. */
export function spanAround(whole: Span, t: number, wantedS: number): Span {
  const lengthS = Math.min(Math.max(wantedS, 1), whole[1] - whole[0]);
  const fromT = Math.min(Math.max(t - lengthS / 2, whole[0]), whole[1] - lengthS);
  return [fromT, fromT + lengthS];
}

export interface Focus {
  /** The index of the point under the cursor. */
  readonly cursor: Shared<number>;
  /** The time that the charts show. */
  readonly span: Shared<Span>;
}
