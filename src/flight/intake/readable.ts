import type { Dialect } from '../../mavlink/dialect.js';
import { TYPED_MESSAGES } from '../../mavlink/messages.js';
import { ID_LIMIT } from '../base/bus.js';

const byDialect = new WeakMap<Dialect, Uint8Array>();

/** Marks the ids of the messages that the engine reads, where the dialect means the same by them. */
export function readableIds(dialect: Dialect): Uint8Array {
  const known = byDialect.get(dialect);
  if (known) return known;
  const readable = new Uint8Array(ID_LIMIT);
  byDialect.set(dialect, readable);
  for (const { messageId, messageName } of TYPED_MESSAGES)
    readable[messageId] = Number(dialect.nameOf(messageId) === messageName);
  return readable;
}
