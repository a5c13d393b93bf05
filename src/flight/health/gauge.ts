import type { Emit } from '../base/event.js';
import { MAX_AGE_MS } from '../state/reading.js';
import type { Finding } from './check.js';

export interface GaugeOptions {
  /** What is measured, such as `vibration`. */
  readonly name: string;
  readonly unit: string;
  readonly decimals: number;
  /** Whether the limit is the least that is allowed, and not the most. */
  readonly least?: boolean;
  /** How long it must stay past the limit to be a finding. */
  readonly lastsMs: number;
}

/** Holds one measure against a limit. The first time that it stays past it is a finding, and an `anomaly`. */
export class Gauge {
  readonly #emit: Emit;
  readonly #options: GaugeOptions;
  readonly #sign: number;
  #limit = Number.NaN;
  #worst = Number.NaN;
  #worstMs = Number.NaN;
  #lastMs = Number.NaN;
  /** Since when it has been past the limit, and the worst value since. */
  #pastMs = Number.NaN;
  #pastWorst = Number.NaN;
  #found: { readonly name: string; readonly timeMs: number; value: number } | undefined;

  constructor(emit: Emit, { name, unit, decimals, least = false, lastsMs }: GaugeOptions) {
    this.#emit = emit;
    this.#options = { name, unit, decimals, least, lastsMs };
    this.#sign = least ? -1 : 1;
  }

  /** `name` says more exactly what this value is of. */
  add(value: number, limit: number, timeMs: number, name = this.#options.name): void {
    if (!Number.isFinite(value)) return;
    const sign = this.#sign;
    const unbroken = timeMs - this.#lastMs <= MAX_AGE_MS;
    this.#limit = limit;
    this.#lastMs = timeMs;
    if (!(sign * value <= sign * this.#worst)) {
      this.#worst = value;
      this.#worstMs = timeMs;
    }
    if (!(sign * value > sign * limit)) {
      this.#pastMs = Number.NaN;
      return;
    }
    if (Number.isNaN(this.#pastMs) || !unbroken) {
      this.#pastMs = timeMs;
      this.#pastWorst = value;
    }
    if (sign * value > sign * this.#pastWorst) this.#pastWorst = value;
    if (timeMs - this.#pastMs < this.#options.lastsMs) return;
    if (!this.#found) {
      this.#found = { name, timeMs: this.#pastMs, value: this.#pastWorst };
      this.#emit(this.#pastMs, 'anomaly', this.#describe(name, this.#pastWorst), { severity: 'warning' });
    }
    if (sign * this.#pastWorst > sign * this.#found.value) this.#found.value = this.#pastWorst;
  }

  /** What follows does not go on from what came before. */
  interrupt(): void {
    this.#pastMs = Number.NaN;
  }

  /** Undefined if it has had no value. */
  finding(): Finding | undefined {
    const { name, unit, least } = this.#options;
    const [found, limit] = [this.#found, this.#limit];
    if (found) {
      const text = this.#describe(found.name, found.value);
      return { result: 'check', text, value: this.#round(found.value), limit, unit, timeMs: found.timeMs };
    }
    if (Number.isNaN(this.#worst)) return undefined;
    const briefly = this.#sign * this.#worst > this.#sign * limit;
    const text = `${name} ${this.#show(this.#worst)} ${briefly ? 'for a moment only' : least ? 'at the least' : 'at the most'}`;
    return { result: 'ok', text, value: this.#round(this.#worst), limit, unit, timeMs: this.#worstMs };
  }

  #describe(name: string, value: number): string {
    return `${name} ${this.#show(value)} is ${this.#options.least ? 'under' : 'over'} the limit of ${this.#limit}`;
  }

  #round(value: number): number {
    return Number(value.toFixed(this.#options.decimals));
  }

  #show(value: number): string {
    const { unit } = this.#options;
    return `${this.#round(value)}${unit === '' || unit === '%' || unit === '°' ? '' : ' '}${unit}`;
  }
}
