// Merges functions into their only callers, beyond the compiler's fixed limit of 80 expressions. WAMR spends about
// 180 bytes of RAM on each function, besides its code. It also names each constant once in a function that
// repeats it, which keeps core.wasm within its size.
import { readFileSync, writeFileSync } from "node:fs";
import binaryen from "assemblyscript/binaryen";

/** In expressions. Merging larger ones raises the peak of WAMR's loader, whose tables grow with the largest function. */
const LARGEST_MERGED = 400;

export function mergeFunctions(path) {
  const { BulkMemory, MutableGlobals, NontrappingFPToInt, SignExt } = binaryen.Features;
  const module = binaryen.readBinary(readFileSync(path));
  module.setFeatures(BulkMemory | MutableGlobals | NontrappingFPToInt | SignExt);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(1);
  binaryen.setLowMemoryUnused(true);
  binaryen.setOneCallerInlineMaxSize(LARGEST_MERGED);
  module.runPasses(["inlining-optimizing", "const-hoisting"]);
  if (!module.validate()) throw new Error(`${path} is not valid once its functions are merged.`);
  writeFileSync(path, module.emitBinary());
  module.dispose();
}
