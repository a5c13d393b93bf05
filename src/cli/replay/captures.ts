import { statSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { kindOf } from '../../onboard/kind.js';
import { headOf } from '../../store/replaying/input.js';

const CAPTURE_NAME = /\.(tlog|rlog|raw|mavlink|ulg|ulog)(\.gz)?$/i;
/** Much else has these names, so the content decides. */
const COMMON_NAME = /\.(bin|log)(\.gz)?$/i;

export interface Capture {
  /** `-` is standard input. */
  readonly path: string;
  readonly bytes: number;
  readonly modifiedMs: number;
}

async function describe(path: string): Promise<Capture> {
  // A file that is missing fails later, in its turn, like any other bad one.
  const stats = path === '-' ? undefined : await stat(path).catch(() => undefined);
  return { path, bytes: stats?.size ?? 0, modifiedMs: Math.floor(stats?.mtimeMs ?? Date.now()) };
}

function isOnboardLog(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() === true && kindOf(headOf(path)) !== undefined;
  } catch {
    // It may be a flight, so the reason why it cannot be read is told in its turn.
    return true;
  }
}

/** Hidden folders are passed over: one of them holds the journals of flights that are still going on. */
async function capturesIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => undefined);
  if (!entries) return [folder];
  const found: string[] = [];
  for (const entry of entries.filter(({ name }) => !name.startsWith('.')).sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) found.push(...(await capturesIn(path)));
    else if (CAPTURE_NAME.test(path) || (COMMON_NAME.test(path) && isOnboardLog(path))) found.push(path);
  }
  return found;
}

/** The captures that the arguments name, and the folders among them that hold none. */
export async function findCaptures(paths: readonly string[]): Promise<{ captures: Capture[]; empty: string[] }> {
  const lists = await Promise.all(paths.map((path) => (path === '-' ? [path] : capturesIn(path))));
  const captures = await Promise.all([...new Set(lists.flat())].map(describe));
  return { captures, empty: paths.filter((_, i) => lists[i]?.length === 0) };
}
