// The reading half of the parameter protocol: https://mavlink.io/en/services/parameter.html
import type { Frame } from '../../mavlink/index.js';
import { numberIn, type Send } from './component.js';

const TYPE = { int32: 6, real32: 9 } as const;

export interface ParameterSet {
  readonly integers: Readonly<Record<string, number>>;
  readonly reals: Readonly<Record<string, number>>;
  /** Whether an integer's bytes are put in the float, as on PX4, and not its value. */
  readonly bytewise: boolean;
}

/** Serves parameters that never change. */
export class ParameterServer {
  readonly #values: readonly { param_id: string; param_value: number; param_type: number }[];
  readonly #send: Send;
  /** The next index of a list that was asked for. */
  #listed = Number.POSITIVE_INFINITY;

  constructor({ integers, reals, bytewise }: ParameterSet, send: Send) {
    const asFloat = (value: number): number => new Float32Array(Int32Array.of(value).buffer)[0] as number;
    this.#send = send;
    this.#values = [
      ...Object.entries(integers).map(([param_id, value]) => ({
        param_id,
        param_value: bytewise ? asFloat(value) : value,
        param_type: TYPE.int32,
      })),
      ...Object.entries(reals).map(([param_id, param_value]) => ({ param_id, param_value, param_type: TYPE.real32 })),
    ].sort((a, b) => (a.param_id < b.param_id ? -1 : 1));
  }

  receive(frame: Frame): void {
    if (frame.name === 'PARAM_REQUEST_LIST') this.list();
    if (frame.name !== 'PARAM_REQUEST_READ') return;
    const index = numberIn(frame, 'param_index');
    this.#report(index >= 0 ? index : this.#values.findIndex(({ param_id }) => param_id === frame.get('param_id')));
  }

  list(): void {
    this.#listed = 0;
  }

  tick(): void {
    if (this.#listed < this.#values.length) this.#report(this.#listed++);
  }

  #report(index: number): void {
    const value = this.#values[index];
    if (value) this.#send('PARAM_VALUE', { ...value, param_index: index, param_count: this.#values.length });
  }
}
