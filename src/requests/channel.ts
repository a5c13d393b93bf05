import type { FieldValues } from '../mavlink/encoder.js';
import type { Gate, Voice } from './gate.js';

/** The way to one vehicle's system, over the link that it was last heard on. */
export class Channel {
  readonly #gate: Gate;
  readonly #systemId: number;
  voice: Voice | undefined;

  constructor(gate: Gate, systemId: number) {
    this.#gate = gate;
    this.#systemId = systemId;
  }

  send(componentId: number, name: string, fields: FieldValues = {}): boolean {
    const addressed = { ...fields, target_system: this.#systemId, target_component: componentId };
    return this.voice !== undefined && this.#gate.send(this.voice, name, addressed);
  }

  command(componentId: number, command: number, param1 = 0, param2 = 0): boolean {
    return this.send(componentId, 'COMMAND_LONG', { command, param1, param2 });
  }
}
