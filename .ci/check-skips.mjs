// CI installs everything that a test needs except WAMR, so any other skipped test is a fault.
import { readFileSync } from "node:fs";

const { testResults } = JSON.parse(readFileSync(process.argv[2], "utf8"));
const skipped = testResults.flatMap((file) => file.assertionResults).filter(({ status }) => status !== "passed");
const unexcused = skipped.filter(({ fullName }) => !fullName.includes("WAMR"));
for (const { fullName } of unexcused) console.error(`This test did not run: ${fullName}`);
process.exit(unexcused.length === 0 ? 0 : 1);
