// Preloaded into the built command, which the tests and the shared cases start hundreds of times: keeps V8's bytecode
// for it and its packages in build/. Node has this built in from version 22.8. See quick-start.mjs.
const { createHash } = require("node:crypto");
const { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } = require("node:fs");
const Module = require("node:module");
const { join } = require("node:path");
const { Script } = require("node:vm");

const FOLDER = join(__dirname, "../../build/compile-cache");
const digestOf = (text) => createHash("sha1").update(text).digest();

/** With every function compiled, so that one command's bytecode serves the others. */
function compileWhole(code, filename) {
  const { setFlagsFromString } = require("node:v8");
  setFlagsFromString("--no-lazy");
  try {
    return new Script(code, { filename });
  } finally {
    setFlagsFromString("--lazy");
  }
}

function keep(entry, bytes) {
  try {
    mkdirSync(FOLDER, { recursive: true });
    writeFileSync(`${entry}-${process.pid}`, bytes);
    renameSync(`${entry}-${process.pid}`, entry);
  } catch {
    // One test limits the size of files. The next process tries again.
  }
}

/** An entry starts with its source's digest, since V8 compares only the length. */
function compile(source, filename) {
  const code = Module.wrap(source.replace(/^#!.*/, ""));
  const [entry, digest] = [join(FOLDER, digestOf(filename).toString("hex")), digestOf(code)];
  const kept = existsSync(entry) ? readFileSync(entry) : undefined;
  if (kept?.subarray(0, digest.length).equals(digest)) {
    const script = new Script(code, { filename, cachedData: kept.subarray(digest.length) });
    if (!script.cachedDataRejected) return script;
  }
  const script = compileWhole(code, filename);
  keep(entry, Buffer.concat([digest, script.createCachedData()]));
  return script;
}

function cacheCommonJs() {
  const load = Module.prototype._compile;
  Module.prototype._compile = function (source, filename, format) {
    // Code from a cache cannot use import() on Node 20.
    if (format === "module" || /\bimport\(/.test(source)) return load.call(this, source, filename, format);
    this.compiled = compile(source, filename).runInThisContext();
    // Node's loader still makes the module's `require`.
    return load.call(this, "return module.compiled.apply(this, arguments);", filename, "commonjs");
  };
}

if (process.argv[1]?.endsWith("formgauge.cjs")) {
  if (Module.enableCompileCache) Module.enableCompileCache(FOLDER);
  else cacheCommonJs();
}
