// The tests import the host from dist/, so it is brought up to date however Vitest was started.
import { execFileSync } from "node:child_process";

const build = () => void execFileSync(process.execPath, ["scripts/build.mjs"], { stdio: "inherit" });

export function setup(project) {
  build();
  project.onTestsRerun(build);
}
