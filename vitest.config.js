import { defineConfig } from "vitest/config";
import { projectPath } from "./hardware/tools.mjs";
import { QUICK_START } from "./test/support/quick-start.mjs";

export default defineConfig({
  // Node loads the built host itself. Through Vitest each imported name is a getter, which slows hot loops.
  resolve: { alias: [{ find: /^(?:\.\.\/)+(?=(?:host|protocol)\/.*\.js$)/, replacement: projectPath("dist/") }] },
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/build-first.mjs",
    server: { deps: { external: [/\/dist\/(host|protocol)\//] } },
    forceRerunTriggers: ["assembly/**", "host/**", "protocol/**"].map(projectPath),
    env: QUICK_START,
    // A worker loads and optimises the host once for all its files.
    isolate: false,
    // More than two cores' worth, since the station's tests mostly wait.
    maxWorkers: 4,
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
});
