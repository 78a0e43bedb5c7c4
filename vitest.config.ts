import { defineConfig } from 'vitest/config';

// A file named *.service.test.ts needs a broker, a database or a browser.
const service = 'test/**/*.service.test.ts';
// A file named *.slow.* takes over a few seconds, or kills or reconfigures a server of its own.
const slow = 'test/**/*.slow.test.ts';
const slowService = 'test/**/*.slow.service.test.ts';

const project = (name: string, include: string, exclude: string[], seconds: number) => ({
  name,
  include: [include],
  exclude,
  testTimeout: seconds * 1000,
  hookTimeout: seconds * 1000,
});

export default defineConfig({
  test: {
    globalSetup: ['test/support/build.ts', 'test/support/share-servers.ts'],
    maxWorkers: '100%',
    projects: [
      { test: project('unit', 'test/**/*.test.ts', [service, slow], 120) },
      { test: project('service', service, [slowService], 300) },
      { test: project('slow-unit', slow, [], 600) },
      {
        // These time sessions and outages, so each has the machine to itself.
        test: {
          ...project('slow-service', slowService, [], 600),
          fileParallelism: false,
          sequence: { groupOrder: 1 },
        },
      },
    ],
  },
});
