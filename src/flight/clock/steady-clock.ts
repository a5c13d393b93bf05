/** Stamps of merged links are a little out of order; a larger step back is the host's clock being set. */
const JITTER_MS = 3_000;
/** A step forwards of over twelve days is a clock being set too. It counts as a silence, but not as one of years. */
const LEAP_MS = 2 ** 30;
const LEAP_COUNTS_MS = 60_000;

/** Milliseconds since the first arrival, which never run backwards. In a raw stream they stand still. */
export class SteadyClock {
  nowMs = 0;
  #lastMs = Number.NaN;

  advance(arrivalMs: number): number {
    const stepMs = arrivalMs - this.#lastMs;
    // `| 0` changes no value here. It keeps this clock, and all that is worked out from it, in V8's small integers.
    if (stepMs > 0) this.nowMs += stepMs < LEAP_MS ? stepMs | 0 : LEAP_COUNTS_MS;
    if (!(stepMs <= 0 && stepMs > -JITTER_MS)) this.#lastMs = arrivalMs;
    return this.nowMs;
  }
}
