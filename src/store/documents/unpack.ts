/** The most that a document may be once unpacked. PX4's event metadata is about 0.3 MiB. */
export const MAX_DOCUMENT_MIB = 4;
const XZ_MAGIC = Buffer.from('\xfd7zXZ\0', 'latin1');

/** The bytes of a document, unpacked if they are xz. */
export async function unpack(bytes: Uint8Array): Promise<Uint8Array> {
  if (!XZ_MAGIC.equals(bytes.subarray(0, XZ_MAGIC.length))) return bytes;
  const { XzReadableStream } = (await import('xz-decompress')).default;
  const pieces: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const piece of new XzReadableStream(new Blob([bytes as Uint8Array<ArrayBuffer>]).stream())) {
      size += piece.length;
      if (size > MAX_DOCUMENT_MIB * 2 ** 20) break;
      pieces.push(Uint8Array.from(piece));
    }
  } catch {
    throw new Error('its xz data is damaged or cut short');
  }
  if (size > MAX_DOCUMENT_MIB * 2 ** 20) throw new Error(`it unpacks to more than ${MAX_DOCUMENT_MIB} MiB`);
  return Buffer.concat(pieces);
}
