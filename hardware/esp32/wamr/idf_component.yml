dependencies:
  espressif/wasm-micro-runtime: "^2.4.0"
