import type { Frame } from '../../mavlink/frame.js';

/** A frame kept as bytes, with when it arrived. */
export interface StampedFrame {
  readonly bytes: Uint8Array;
  readonly arrivalMs: number;
}

/**
 * The frames behind what is known of a vehicle, such as its firmware and mission. A journal starts with them, so
 * that its replay knows as much. Whoever keeps frames bounds its own keys.
 */
export class Memory {
  readonly #frames = new Map<string, StampedFrame>();
  readonly #enabled: boolean;

  constructor(enabled: boolean) {
    this.#enabled = enabled;
  }

  keep(key: string, frame: Frame): void {
    if (!this.#enabled) return;
    this.#frames.delete(key);
    this.#frames.set(key, { bytes: Uint8Array.from(frame.bytes), arrivalMs: frame.arrivalMs });
  }

  /** For a frame that later ones cannot be understood without, and which must therefore stay ahead of them. */
  keepFirst(key: string, frame: Frame): void {
    if (this.#enabled && !this.#frames.has(key)) this.keep(key, frame);
  }

  forget(prefix: string): void {
    for (const key of this.#frames.keys()) if (key.startsWith(prefix)) this.#frames.delete(key);
  }

  /** Oldest first. */
  frames(): StampedFrame[] {
    return [...this.#frames.values()];
  }
}
