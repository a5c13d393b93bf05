import { mkdir, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { printable } from '../../mfx/text.js';
import { UsageError } from '../parsing/command.js';
import { causeOf } from './read.js';

const BATCH_LENGTH = 1 << 16;

function* batched(pieces: Iterable<string>): Generator<string> {
  let batch = '';
  for (const piece of pieces) {
    batch += piece;
    if (batch.length < BATCH_LENGTH) continue;
    yield batch;
    batch = '';
  }
  yield batch;
}

/** Refuses an output that would replace the input, under any of its names, or another recording. */
export async function checkOutput(input: string, output: string): Promise<void> {
  if (output === '-') return;
  const [from, to] = await Promise.all([input, output].map((path) => stat(path, { bigint: true }).catch(() => null)));
  if (from && to && from.dev === to.dev && from.ino === to.ino) {
    throw new UsageError(`The output ${output} is the input file. Give another name with --output.`);
  }
  if (/\.mfx$/i.test(output)) {
    throw new UsageError(`The output ${output} ends in .mfx, as only recordings do. Give another name with --output.`);
  }
}

/** Writes to standard output for `-`, else to a file, whose name it then prints. */
export async function writeOutput(output: string, pieces: Iterable<string>): Promise<void> {
  if (output === '-') {
    for (const batch of batched(pieces)) {
      // `events.once` would add an error listener, and so turn off the quiet exit on a closed pipe.
      if (!process.stdout.write(batch)) await new Promise((resolve) => process.stdout.once('drain', resolve));
    }
    return;
  }
  try {
    await mkdir(dirname(output), { recursive: true });
    await writeFile(output, batched(pieces));
  } catch (cause) {
    throw new Error(`Cannot write ${output}: ${causeOf(cause)}`, { cause });
  }
  console.log(printable(output));
}
