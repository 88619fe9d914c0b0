import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.mjs'],
    testTimeout: 120_000,
    // The tests run the built package, as its users do.
    server: { deps: { external: [/\/dist\//] } },
  },
});
