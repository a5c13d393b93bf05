// Makes a long onboard log from a short one: the middle of its flight is repeated, with the boot clock moved on.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';

/** What a DataFlash log has once, or only at a switch. */
const ONCE = new Set(['FMT', 'FMTU', 'UNIT', 'MULT', 'PARM', 'MSG', 'EV', 'ARM', 'MODE', 'ERR', 'CMD', 'ORGN']);

/** Each is `{ start, end }`, with `timeAt` if it has a time, and `repeats` if it is a reading. */
function* dataFlashRecords(bytes) {
  const formats = new Map([[128, { length: 89 }]]);
  const text = (from, length) => bytes.toString('latin1', from, from + length).split('\0')[0];
  for (let start = 0; formats.has(bytes[start + 2]); ) {
    const { length, timed, name } = formats.get(bytes[start + 2]);
    if (start + length > bytes.length) return;
    if (bytes[start + 2] === 128) {
      const hasTime = text(start + 25, 64).startsWith('TimeUS');
      formats.set(bytes[start + 3], { length: bytes[start + 4], timed: hasTime, name: text(start + 5, 4) });
    }
    yield { start, end: start + length, timeAt: timed && start + 3, repeats: timed && !ONCE.has(name) };
    start += length;
  }
}

function* uLogRecords(bytes) {
  for (let start = 16; start + 3 <= bytes.length; ) {
    const end = start + 3 + bytes.readUInt16LE(start);
    const letter = String.fromCharCode(bytes[start + 2]);
    if (end <= bytes.length)
      yield { start, end, timeAt: { D: start + 5, L: start + 4 }[letter], repeats: letter === 'D' };
    start = end;
  }
}

export function writeLongLog(sample, path, wantedBytes) {
  const bytes = readFileSync(sample);
  const records = [...(bytes.toString('latin1', 0, 4) === 'ULog' ? uLogRecords : dataFlashRecords)(bytes)];
  const readings = records.filter(({ repeats }) => repeats);
  const lap = readings.slice(readings.length * 0.2, readings.length * 0.8);
  const lapUs = bytes.readBigUInt64LE(lap.at(-1).timeAt) - bytes.readBigUInt64LE(lap[0].timeAt) + 10_000n;
  const moved = (part, laps) =>
    Buffer.concat(
      part.map(({ start, end, timeAt }) => {
        const copy = Buffer.from(bytes.subarray(start, end));
        if (timeAt) copy.writeBigUInt64LE(bytes.readBigUInt64LE(timeAt) + lapUs * BigInt(laps), timeAt - start);
        return copy;
      }),
    );
  const lapEnd = lap.at(-1).end;
  const laps = Math.round((wantedBytes - bytes.length) / moved(lap, 0).length);
  writeFileSync(path, bytes.subarray(0, lapEnd));
  for (let i = 1; i <= laps; i++) appendFileSync(path, moved(lap, i));
  const rest = records.filter(({ start }) => start >= lapEnd);
  appendFileSync(path, moved(rest, laps));
}
