// A worker thread of `replay`: it is sent captures, and sends back their progress.
import { parentPort, workerData } from 'node:worker_threads';
import type { Capture } from './captures.js';
import { createReplayer } from './job.js';

// The main thread has loaded the same files, and told of any trouble with them.
const replayer = createReplayer(workerData, () => {});
parentPort?.on('message', async (capture: Capture) =>
  (await replayer)(capture, (progress) => parentPort?.postMessage(progress)),
);
