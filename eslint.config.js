import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default typescript.config(
  { ignores: ["build", "dist", "hardware/esp32/build", "hardware/esp32/managed_components"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  { files: ["host/apps/dashboard/client/**"], languageOptions: { globals: globals.browser } },
  {
    files: ["host/**/*.ts", "protocol/**/*.ts", "assembly/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    // Imports point one way: both ends use protocol/, and neither uses the other.
    files: ["host/**", "protocol/**"],
    rules: { "no-restricted-imports": ["error", { patterns: ["**/assembly/**"] }] },
  },
  {
    files: ["assembly/**"],
    rules: { "no-restricted-imports": ["error", { patterns: ["**/host/**"] }] },
  },
);
