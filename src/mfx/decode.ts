import { isUtf8 } from 'node:buffer';
import { MfxError } from './error.js';
import { checkSize } from './limits.js';

export interface Decoded {
  readonly text: string;
  /** How the file was saved, if not as plain UTF-8. */
  readonly savedAs?: string;
}

const WITH_MARK = 'UTF-8 with a byte-order mark (BOM)';
const NEWLINE = 10;

function firstBadLine(bytes: Buffer): number {
  let line = 1;
  for (let start = 0, end = bytes.indexOf(NEWLINE); end >= 0; start = end + 1, end = bytes.indexOf(NEWLINE, start)) {
    if (!isUtf8(bytes.subarray(start, end))) break;
    line++;
  }
  return line;
}

function withoutMark(text: string, savedAs?: string): Decoded {
  return text.startsWith('\ufeff') ? { text: text.slice(1), savedAs: savedAs ?? WITH_MARK } : { text, savedAs };
}

/** Text from what an editor may have made of a file. A legacy code page cannot be told from another, so is refused. */
export function decode(input: string | Uint8Array): Decoded {
  checkSize(input.length);
  if (typeof input === 'string') return withoutMark(input);
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.length);
  const head = bytes.toString('hex', 0, 4);
  if (/^(fffe0000|0000feff)/.test(head)) throw new MfxError('The file is saved as UTF-32. Save it as UTF-8.');
  if (head.startsWith('1f8b')) throw new MfxError('The file is compressed with gzip. Unpack it first.');
  const even = bytes.subarray(0, bytes.length & ~1);
  if (/^(fffe|40006d00)/.test(head)) return withoutMark(even.toString('utf16le'), 'UTF-16');
  if (/^(feff|0040006d)/.test(head)) return withoutMark(Buffer.from(even).swap16().toString('utf16le'), 'UTF-16');
  if (isUtf8(bytes)) return withoutMark(bytes.toString());
  if (!bytes.subarray(0, 4096).includes('@mfx')) {
    throw new MfxError('This is not a .mfx file. If it is a MAVLink capture, "mfx-recorder replay" converts it.');
  }
  throw new MfxError(
    'The text is not UTF-8: it is damaged, or saved in a code page such as Windows-1252. Save it as UTF-8.',
    firstBadLine(bytes),
  );
}
