/** Tells the user something, with its remedy. */
export type Report = (level: 'info' | 'warn', message: string) => void;

/** Something that keeps failing is told once, and once more when it works again. */
export class Trouble {
  readonly #report: Report;
  readonly #over: string | undefined;
  message: string | undefined;

  constructor(report: Report, over?: string) {
    this.#report = report;
    this.#over = over;
  }

  raise(message: string): void {
    if (message !== this.message) this.#report('warn', message);
    this.message = message;
  }

  clear(): void {
    if (this.message !== undefined && this.#over) this.#report('info', this.#over);
    this.message = undefined;
  }
}
