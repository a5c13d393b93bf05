import type { Link } from './link.js';
import { type Parameter, sendParameter } from './messages.js';

const MAX_PARAMETERS = 8_192;
const NAME = /^\w{1,16}$/;

/** A log's parameters. Their list can take seconds of the flight to write, so the first reading collects it. */
export class Parameters {
  readonly #byName = new Map<string, { parameter: Parameter; readonly index: number }>();
  /** Whether the log shows that it has them all. */
  whole = false;

  /** Keeps the first value of each. */
  collect(parameter: Parameter): void {
    const { size } = this.#byName;
    if (size >= MAX_PARAMETERS || this.#byName.has(parameter.name) || !NAME.test(parameter.name)) return;
    this.#byName.set(parameter.name, { parameter, index: size });
  }

  get size(): number {
    return this.#byName.size;
  }

  /** The value under the first of these names that there is; else NaN. */
  get(...names: string[]): number {
    return names.map((name) => this.#byName.get(name)).find(Boolean)?.parameter.value ?? Number.NaN;
  }

  sendAll(link: Link): void {
    for (const { parameter, index } of this.#byName.values()) sendParameter(link, parameter, index, this.#count);
  }

  sendIfChanged(link: Link, parameter: Parameter): void {
    const known = this.#byName.get(parameter.name);
    if (!known || Object.is(known.parameter.value, parameter.value)) return;
    known.parameter = parameter;
    sendParameter(link, parameter, known.index, this.#count);
  }

  get #count(): number {
    return this.whole ? this.size : 0;
  }
}
