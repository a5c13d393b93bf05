// Mission Planner writes NAME.rlog beside NAME.tlog, and MAVProxy NAME.tlog.raw: the same frames without their stamps.
import { basename, dirname, resolve } from 'node:path';
import type { Dialect } from '../../mavlink/dialect.js';
import { loadDialect } from '../../mavlink/load-dialect.js';
import { Parser } from '../../mavlink/parser.js';
import { isPacked, unpackHead } from '../../onboard/kind.js';
import { headOf } from '../../store/replaying/input.js';
import type { Capture } from './captures.js';

const RAW_NAME = /(\.tlog)?\.(rlog|raw)(\.gz)?$/i;
const TLOG_NAME = /\.tlog(\.gz)?$/i;
const RAW_HEAD_BYTES = 4 * 1024;
/** A .tlog also has stamps, and what the ground station sent. */
const TLOG_HEAD_BYTES = 16 * RAW_HEAD_BYTES;

const stemOf = (path: string, ending: RegExp): string => resolve(dirname(path), basename(path).replace(ending, ''));

/** A name proves little, and a .tlog that was cut short must not stand for a raw stream that is whole. */
function isTwin(raw: Capture, tlog: Capture, dialect: Dialect): boolean {
  try {
    const [rawHead, tlogHead] = [headOf(raw.path, RAW_HEAD_BYTES), headOf(tlog.path, TLOG_HEAD_BYTES)];
    if (tlog.bytes < raw.bytes && (isPacked(rawHead) || !isPacked(tlogHead))) return false;
    const stamped = unpackHead(tlogHead);
    let lead = 0;
    const parser = new Parser(dialect, (frame) => {
      lead += stamped.includes(Buffer.from(frame.bytes)) ? 1 : -1;
    });
    parser.push(unpackHead(rawHead).subarray(0, RAW_HEAD_BYTES));
    return lead > 0;
  } catch {
    // A file that cannot be read is told of in its turn.
    return false;
  }
}

/** The raw streams among the captures that only repeat a .tlog among them, with that .tlog. */
export function findTwins(captures: readonly Capture[]): Map<Capture, Capture> {
  let dialect: Dialect | undefined;
  const named = (ending: RegExp): Capture[] => captures.filter(({ path, bytes }) => bytes > 0 && ending.test(path));
  const tlogs = new Map(named(TLOG_NAME).map((tlog) => [stemOf(tlog.path, TLOG_NAME), tlog]));
  return new Map(
    named(RAW_NAME).flatMap((raw) => {
      const tlog = tlogs.get(stemOf(raw.path, RAW_NAME));
      if (!tlog) return [];
      dialect ??= loadDialect();
      return isTwin(raw, tlog, dialect) ? [[raw, tlog] as const] : [];
    }),
  );
}
