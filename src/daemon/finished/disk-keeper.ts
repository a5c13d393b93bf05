import { freeBytes, prune } from '../../store/disk/disk-space.js';
import { writeFailure } from '../../store/disk/files.js';
import { type Logger, Trouble } from '../../store/logger.js';
import type { Config } from '../config/config.js';

const MB = 1e6;

/** Watches the free space, and applies the limits on size and age. Neither method rejects. */
export class DiskKeeper {
  readonly #config: Config;
  readonly #log: Logger;
  readonly #pruning: Trouble;
  #spared: readonly string[] = [];
  #lastPrune = Promise.resolve();
  readonly low: Trouble;
  freeBytes: number | undefined;

  constructor(config: Config, log: Logger) {
    this.#config = config;
    this.#log = log;
    this.#pruning = new Trouble(log);
    this.low = new Trouble(log, 'Free space is above min_free_mb again.');
  }

  async measure(): Promise<void> {
    const { out, min_free_mb: floorMb } = this.#config;
    this.freeBytes = await freeBytes(out).catch(() => undefined);
    if (this.freeBytes === undefined || this.freeBytes >= floorMb * MB) {
      this.low.clear();
    } else {
      const effect = 'Flights are still recorded, but their raw logs are not kept';
      this.low.raise(`Less than ${floorMb} MB are free in ${out}. ${effect}. Free some space, or set max_size_mb.`);
    }
  }

  /** Runs take turns, and all go by the latest `spared`, as a flight may be published while an earlier run waits. */
  prune(spared: readonly string[]): Promise<void> {
    this.#spared = spared;
    this.#lastPrune = this.#lastPrune.then(() => this.#prune());
    return this.#lastPrune;
  }

  async #prune(): Promise<void> {
    const { out, max_size_mb: maxMb, max_age_days: maxAgeDays } = this.#config;
    try {
      const limits = { maxBytes: maxMb && maxMb * MB, maxAgeDays };
      const { removed, failure } = await prune(out, limits, Date.now(), (path) => this.#spared.includes(path));
      for (const path of removed) this.#log('info', `Removed ${path}, to stay within the limits on size and age.`);
      if (failure) throw failure;
      this.#pruning.clear();
    } catch (error) {
      this.#pruning.raise(`Cannot remove old files from ${out}: ${writeFailure(error)}.`);
    }
  }
}
