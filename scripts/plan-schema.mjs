// Writes docs/plan.schema.json from host/reading/plan/schema.ts. Run `npm run build` first.
import { writeFileSync } from "node:fs";
import { planJsonSchema } from "../dist/host/reading/plan/schema.js";

writeFileSync(new URL("../docs/plan.schema.json", import.meta.url), `${JSON.stringify(planJsonSchema(), null, 2)}\n`);
