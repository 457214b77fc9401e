// CI installs everything that a test needs except WAMR and other people's data, so any other skipped test is a fault.
import { existsSync, readFileSync } from "node:fs";

const { testResults } = JSON.parse(readFileSync(process.argv[2], "utf8"));
const skipped = testResults.flatMap((file) => file.assertionResults).filter(({ status }) => status !== "passed");
const unexcused = skipped.filter(
  ({ fullName }) => !fullName.includes("WAMR") && !(fullName.includes("AIAG") && !existsSync("../shared")),
);
for (const { fullName } of unexcused) console.error(`This test did not run: ${fullName}`);
process.exit(unexcused.length === 0 ? 0 : 1);
