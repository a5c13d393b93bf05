import type { MessageDefinition } from './definition.js';

/** A message of a dialect. It is laid out when first needed, since a link uses few of the hundreds there are. */
export interface MessageSource {
  readonly id: number;
  readonly name: string;
  define(): MessageDefinition;
}

/** Gives the `[value, name]` entries that one file adds to an enum. */
export type EnumSource = () => (readonly [number, string])[];

const TABLE_IDS = 65536;
const UNRESOLVED = 0;
/** @internal What `wireFacts` gives for an id that the dialect lacks. */
export const UNKNOWN = -1;

/**
 * The messages and enums of a MAVLink dialect. Get one from `loadDialect`.
 *
 * @example
 * const dialect = loadDialect('common');
 * dialect.message('HEARTBEAT')?.crcExtra; // 50
 * dialect.enum('MAV_TYPE').get(2); // 'MAV_TYPE_QUADROTOR'
 */
export class Dialect {
  readonly #sources = new Map<number | string, MessageSource>();
  readonly #enumSources: ReadonlyMap<string, readonly EnumSource[]>;
  readonly #defined = new Map<number, MessageDefinition>();
  readonly #enums = new Map<string, ReadonlyMap<number, string>>();
  readonly #facts = new Int32Array(TABLE_IDS);

  /** @internal */
  constructor(messages: Iterable<MessageSource>, enums: ReadonlyMap<string, readonly EnumSource[]>) {
    for (const source of messages) this.#sources.set(source.id, source).set(source.name, source);
    this.#enumSources = enums;
  }

  message(idOrName: number | string): MessageDefinition | undefined {
    const source = this.#sources.get(idOrName);
    if (!source) return undefined;
    if (!this.#defined.has(source.id)) this.#defined.set(source.id, source.define());
    return this.#defined.get(source.id);
  }

  /** @internal A message's name, without the cost of laying it out. */
  nameOf(id: number): string | undefined {
    return this.#sources.get(id)?.name;
  }

  /** Every message, by rising id. */
  messages(): MessageDefinition[] {
    const ids = [...this.#sources.keys()].filter((key) => typeof key === 'number');
    return ids.sort((a, b) => a - b).flatMap((id) => this.message(id) ?? []);
  }

  /** The entries of an enum by value; empty if there is no such enum. */
  enum(name: string): ReadonlyMap<number, string> {
    const sources = this.#enumSources.get(name);
    if (!sources) return new Map();
    const entries = this.#enums.get(name) ?? new Map(sources.flatMap((source) => source()));
    this.#enums.set(name, entries);
    return entries;
  }

  /** @internal This dialect, plus the messages and enum entries of `base` that it has no id or name for. */
  over(base: Dialect): Dialect {
    const missing = [...base.#sources.values()].filter((m) => !this.#sources.has(m.id) && !this.#sources.has(m.name));
    const enums = new Map(base.#enumSources);
    for (const [name, sources] of this.#enumSources) enums.set(name, [...(enums.get(name) ?? []), ...sources]);
    return new Dialect([...this.#sources.values(), ...missing], enums);
  }

  /** @internal What framing needs, at the cost of one array read: `CRC_EXTRA | length << 8`, or `UNKNOWN`. */
  wireFacts(id: number): number {
    const facts = id < TABLE_IDS ? (this.#facts[id] as number) : UNRESOLVED;
    return facts === UNRESOLVED ? this.#resolve(id) : facts;
  }

  #resolve(id: number): number {
    const message = this.message(id);
    const facts = message ? message.crcExtra | (message.length << 8) : UNKNOWN;
    if (id < TABLE_IDS) this.#facts[id] = facts;
    return facts;
  }
}
