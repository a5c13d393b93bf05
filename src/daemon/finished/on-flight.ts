import type { ChildProcess } from 'node:child_process';
import { resolve } from 'node:path';
import type { Log } from '../process/log.js';

const PLACEHOLDER = '{file}';
const MAX_QUEUED = 256;
const KEPT_OUTPUT = 500;

/** Runs the user's `on_flight` command on each finished file, one at a time, without a shell. */
export class Hook {
  readonly #command: readonly string[];
  readonly #limitMs: number;
  readonly #log: Log;
  /** The files that the command has not finished with. */
  readonly files: string[] = [];
  #child: ChildProcess | undefined;
  #whyKilled: string | undefined;
  #working: Promise<void> = Promise.resolve();

  constructor(command: readonly string[], limitMs: number, log: Log) {
    this.#command = command;
    this.#limitMs = limitMs;
    this.#log = log;
  }

  add(file: string): void {
    if (this.#command.length === 0) return;
    if (this.files.length >= MAX_QUEUED) this.#log('warn', `on_flight is too far behind, and skips ${file}.`);
    else if (this.files.push(file) === 1) this.#working = this.#work();
  }

  /** Waits at most `graceMs` for the files that are left. */
  async close(graceMs: number): Promise<void> {
    const timer = setTimeout(() => {
      for (const file of this.files.splice(1)) this.#log('warn', `on_flight did not get to ${file}.`);
      this.#kill('it was stopped along with the recorder.');
    }, graceMs);
    await this.#working;
    clearTimeout(timer);
  }

  async #work(): Promise<void> {
    for (; this.files[0] !== undefined; this.files.shift()) {
      const file = this.files[0];
      const failure = await this.#run(resolve(file)).catch((error: Error) => error.message);
      if (failure) this.#log('warn', `on_flight failed for ${file}: ${failure}`);
      else this.#log('info', `on_flight is done with ${file}.`);
    }
  }

  /** Gives what went wrong, if anything did. */
  async #run(file: string): Promise<string | undefined> {
    const placed = this.#command.some((word) => word.includes(PLACEHOLDER));
    const [program = '', ...args] = placed
      ? this.#command.map((word) => word.split(PLACEHOLDER).join(file))
      : [...this.#command, file];
    // The child must not speak to systemd in the recorder's name. Its own process group lets all of it be stopped.
    const { NOTIFY_SOCKET: _, ...env } = process.env;
    const child = (await import('node:child_process')).spawn(program, args, {
      env,
      detached: true,
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    const timer = setTimeout(
      () => this.#kill('it was stopped. Raise on_flight_timeout if it needs longer.'),
      this.#limitMs,
    );
    let output = '';
    this.#child = child;
    this.#whyKilled = undefined;
    // Without a free descriptor there is no pipe, and an error follows.
    child.stderr?.on('data', (text: Buffer) => {
      output = (output + text).slice(-KEPT_OUTPUT);
    });
    return new Promise<string | undefined>((done) => {
      child.on('error', (error) => done(`${program} cannot be run (${error.message}). Check its path.`));
      child.on('exit', (code, signal) => {
        const failure = this.#whyKilled ?? (signal ? `it died of ${signal}.` : `it exited with ${code}.`);
        // Its last words may still be in the pipe, which a child of its own may hold open for ever.
        setTimeout(() => done(code === 0 ? undefined : `${failure} ${output}`.trim()), 50);
      });
    }).finally(() => {
      clearTimeout(timer);
      child.stderr?.destroy();
      this.#child = undefined;
    });
  }

  #kill(why: string): void {
    this.#whyKilled = why;
    try {
      if (this.#child?.pid) process.kill(-this.#child.pid, 'SIGKILL');
    } catch {
      // It has just ended by itself.
    }
  }
}
