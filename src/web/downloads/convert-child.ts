// The process that converts a long flight: the file is its standard input, and the format its argument.
import { readFileSync } from 'node:fs';
import { constants, setPriority } from 'node:os';
import { pipeline } from 'node:stream/promises';
import { converted, type FormatName } from './formats.js';

try {
  setPriority(constants.priority.PRIORITY_LOW);
} catch {
  // The unit forbids the call, and has set the priority itself.
}
pipeline(converted(readFileSync(0), process.argv[2] as FormatName), process.stdout).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
