import { defineConfig } from "vitest/config";
import { projectPath } from "./hardware/tools.mjs";
import { QUICK_START } from "./test/support/quick-start.mjs";

/** Tests that drive other programs: emulated boards, a browser, a broker, PostgreSQL, and stations that are run for long. */
const SYSTEM_TESTS = [
  "test/boards/*.test.ts",
  "test/apps/dashboard/{end-to-end,pages,scanner,shift}.test.ts",
  "test/device/link/end-to-end.test.ts",
  "test/production/station/{angles,closed-loop,durability,mqtt,plans,rehearsal,running,sources,staying-up,upsets}.test.ts",
  "test/production/store/{backup,databases}.test.ts",
];
const FILES_BY_MODE = {
  quick: { include: ["test/**/*.test.ts"], exclude: SYSTEM_TESTS },
  system: { include: SYSTEM_TESTS },
};

export default defineConfig(({ mode }) => ({
  // Node loads the built host itself. Through Vitest each imported name is a getter, which slows hot loops.
  resolve: { alias: [{ find: /^(?:\.\.\/)+(?=(?:host|protocol)\/.*\.js$)/, replacement: projectPath("dist/") }] },
  test: {
    ...(FILES_BY_MODE[mode] ?? { include: ["test/**/*.test.ts"] }),
    globalSetup: "test/support/build-first.mjs",
    server: { deps: { external: [/\/dist\/(host|protocol)\//] } },
    forceRerunTriggers: ["assembly/**", "host/**", "protocol/**"].map(projectPath),
    env: QUICK_START,
    // A worker loads and optimises the host once for all its files.
    isolate: false,
    // More than two cores' worth, since a station's tests mostly wait.
    maxWorkers: mode === "quick" ? 3 : 4,
    testTimeout: 120_000,
    hookTimeout: 180_000,
  },
}));
