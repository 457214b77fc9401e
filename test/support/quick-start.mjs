import { fileURLToPath } from "node:url";

const preload = fileURLToPath(new URL("compile-cache.cjs", import.meta.url));

/** Variables that halve the cost of a short run of the built command. The install checks run it without them. */
export const QUICK_START = {
  NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ""} --require ${JSON.stringify(preload)}`.trim(),
  // Node parses every certificate as it starts if this names a file, and nothing here leaves the machine.
  NODE_EXTRA_CA_CERTS: "",
};
