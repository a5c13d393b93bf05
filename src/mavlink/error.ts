/** A dialect, capture or value that cannot be used. The message names the cause and the remedy. */
export class MavlinkError extends Error {
  override readonly name = 'MavlinkError';
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file. Check the path',
  EACCES: 'permission denied. Make it readable for this user',
  EISDIR: 'it is a folder. Name a file',
};

/** Why a file could not be read, in words. */
export function readFailure(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return CAUSES[code ?? ''] ?? message;
}
