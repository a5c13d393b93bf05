import fc from 'fast-check';

// Property tests repeat exactly. FUZZ_SECONDS turns each into a fuzzer that runs that long on a new seed.
const seconds = Number(process.env.FUZZ_SECONDS ?? 0);
fc.configureGlobal(seconds ? { numRuns: 1e9, interruptAfterTimeLimit: seconds * 1000 } : { seed: 20260311 });
