// Constants that the compiler's command line defines. Code behind `if (FULL_BUILD)` is left out of core.wasm.
declare const FULL_BUILD: i32;
declare const MODULE_ID: i32;
