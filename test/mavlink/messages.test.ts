import { expect, test } from 'vitest';
import { ID_LIMIT } from '../../src/flight/base/bus.js';
import { TYPE_BYTES } from '../../src/mavlink/definition.js';
import { TYPED_MESSAGES } from '../../src/mavlink/messages.js';
import { dialect, encoder, parse } from '../support/mavlink.js';

test.each(TYPED_MESSAGES)(
  'the accessors of $messageName match the dialect',
  ({ messageId, messageName, ...fields }) => {
    const message = dialect.message(messageName);
    expect(message.id).toBe(messageId);
    expect(messageId).toBeLessThan(ID_LIMIT);
    for (const [name, read] of Object.entries(fields)) {
      const { type, offset, count } = message.fields.find((field) => field.name === name);
      expect([name, read.type, read.offset]).toEqual([name, type, offset]);
      const one = type === 'char' ? 65 : /^int|float/.test(type) ? -65 : 65;
      const value = read(
        parse([encoder().encode(messageId, { [name]: count ? Array(count).fill(one) : one })]).frames[0],
      );
      if (typeof value === 'number') expect(value, name).toBe(one);
      else expect(value, name).toHaveLength((count || 1) * TYPE_BYTES[type]);
    }
  },
);
