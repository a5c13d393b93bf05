import { defineConfig } from 'vitest/config';

/** Folders whose tests need more than a fresh clone: reference data, a browser, the registry, firmware. */
const SPECIAL = ['shared', 'browser', 'package'];
const common = { testTimeout: 90_000, hookTimeout: 90_000, setupFiles: ['test/support/seed.ts'] };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...common,
          name: 'default',
          include: ['test/**/*.test.ts'],
          exclude: [...SPECIAL, 'firmware'].map((d) => `test/${d}/**`),
        },
      },
      ...SPECIAL.map((name) => ({ test: { ...common, name, include: [`test/${name}/**/*.test.ts`] } })),
      {
        test: {
          ...common,
          name: 'firmware',
          include: ['test/firmware/*.test.ts'],
          globalSetup: 'test/firmware/builds.ts',
          testTimeout: 900_000,
        },
      },
    ],
  },
});
