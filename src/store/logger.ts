/** Tells the user something, with its remedy. */
export type Logger = (level: 'info' | 'warn', message: string) => void;

/** Something that keeps failing is told once, and once more when it works again. */
export class Trouble {
  readonly #log: Logger;
  readonly #over: string | undefined;
  message: string | undefined;

  constructor(log: Logger, over?: string) {
    this.#log = log;
    this.#over = over;
  }

  raise(message: string): void {
    if (message !== this.message) this.#log('warn', message);
    this.message = message;
  }

  clear(): void {
    if (this.message !== undefined && this.#over) this.#log('info', this.#over);
    this.message = undefined;
  }
}
