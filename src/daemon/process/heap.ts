import { setFlagsFromString } from 'node:v8';

/**
 * Left alone, V8 lets garbage take some 30 MiB more over a long flight, to spare itself collections. The recorder
 * makes little garbage and shares a small computer, so it asks for a heap that stays near its live size.
 */
export function keepHeapSmall(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--heap-growing-percent=20');
}
