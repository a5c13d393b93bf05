import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Gatherer } from '../../src/links/gatherer.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function gather() {
  const taken = [];
  return { taken, gatherer: new Gatherer((item) => taken.push(item)) };
}

test('the first item goes on at once, the next within 20 ms, and a quiet link leaves no timer', () => {
  const { taken, gatherer } = gather();
  for (const item of 'abc') gatherer.add(item);
  expect(taken).toEqual(['a']);
  vi.advanceTimersByTime(20);
  expect(taken).toEqual(['a', 'b', 'c']);
  vi.advanceTimersByTime(20);
  expect(vi.getTimerCount()).toBe(0);
  gatherer.add('d');
  expect(taken.at(-1)).toBe('d');
});

test('a flood keeps its order, and fewer than 64 items ever wait', () => {
  const { taken, gatherer } = gather();
  const items = Array.from({ length: 1000 }, (_, i) => i);
  for (const item of items) {
    gatherer.add(item);
    expect(item + 1 - taken.length).toBeLessThan(64);
  }
  vi.advanceTimersByTime(20);
  expect(taken).toEqual(items);
});
