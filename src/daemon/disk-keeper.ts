import { freeBytes, prune } from '../store/disk-space.js';
import { writeFailure } from '../store/files.js';
import { type Report, Trouble } from '../store/report.js';
import type { Config } from './config/config.js';

const MB = 1e6;

/** Watches the free space, and applies the limits on size and age. Neither method rejects. */
export class DiskKeeper {
  readonly #config: Config;
  readonly #report: Report;
  readonly #pruning: Trouble;
  readonly low: Trouble;
  freeBytes: number | undefined;

  constructor(config: Config, report: Report) {
    this.#config = config;
    this.#report = report;
    this.#pruning = new Trouble(report);
    this.low = new Trouble(report, 'Free space is above min_free_mb again.');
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

  async prune(spared: readonly string[]): Promise<void> {
    const { out, max_size_mb: maxMb, max_age_days: maxAgeDays } = this.#config;
    try {
      const removed = await prune(out, { maxBytes: maxMb && maxMb * MB, maxAgeDays }, Date.now(), spared);
      for (const path of removed) this.#report('info', `Removed ${path}, to stay within the limits on size and age.`);
      this.#pruning.clear();
    } catch (error) {
      this.#pruning.raise(`Cannot remove old files from ${out}: ${writeFailure(error)}.`);
    }
  }
}
