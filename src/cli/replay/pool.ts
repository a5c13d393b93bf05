import { availableParallelism } from 'node:os';
import type { Capture } from './captures.js';
import type { JobSettings, Progress, Replayer } from './job.js';

/** A thread takes about as long to start and warm up as this much takes to replay. */
const BYTES_PER_THREAD = 20e6;

async function startWorker(settings: JobSettings): Promise<{ replayer: Replayer; stop(): Promise<unknown> }> {
  const { Worker } = await import('node:worker_threads');
  const worker = new Worker(new URL('./replay-worker.js', import.meta.url), { workerData: settings });
  let listener = (_: Progress): void => {};
  let failure: string | undefined;
  worker.on('message', (progress: Progress) => listener(progress));
  worker.on('error', (error) => {
    failure = `A thread failed: ${error.message}. Try --jobs 1.`;
    listener({ done: true, error: failure });
  });
  const replayer: Replayer = (capture, tell) =>
    new Promise((finished) => {
      listener = (progress) => {
        tell(progress);
        if ('done' in progress) finished();
      };
      if (failure) listener({ done: true, error: failure });
      else worker.postMessage(capture);
    });
  return { replayer, stop: () => worker.terminate() };
}

/** Replays captures on this thread and, where there is enough work, on one more for each further core. */
export async function replayAll(
  captures: readonly Capture[],
  local: Replayer,
  settings: JobSettings,
  jobs: number | undefined,
  tell: (capture: Capture, progress: Progress) => void,
): Promise<void> {
  const bytes = captures.reduce((sum, capture) => sum + capture.bytes, 0);
  const wanted = jobs ?? Math.min(availableParallelism(), Math.ceil(bytes / BYTES_PER_THREAD));
  // Only this thread has standard input.
  const threads = captures.some(({ path }) => path === '-') ? 1 : Math.max(1, Math.min(wanted, captures.length));
  const queue = captures.values();
  const work = async (replayer: Replayer): Promise<void> => {
    for (const capture of queue) await replayer(capture, (progress) => tell(capture, progress));
  };
  const workers = await Promise.all(Array.from({ length: threads - 1 }, () => startWorker(settings)));
  await Promise.all([work(local), ...workers.map(({ replayer, stop }) => work(replayer).then(stop))]);
}
