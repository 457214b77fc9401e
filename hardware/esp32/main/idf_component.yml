dependencies:
  idf: ">=5.1"
  espressif/wasm-micro-runtime: "^2.4.0"
