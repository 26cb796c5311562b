import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{packages,apps}/*/test/**/*.test.ts", "test/**/*.test.ts"],
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Built packages load as Node loads them, so that worker threads find the same modules.
    server: { deps: { external: [/[\\/](packages|apps)[\\/][^\\/]+[\\/]dist[\\/]/] } },
  },
});
