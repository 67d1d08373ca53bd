import js from "@eslint/js";

export default [
  js.configs.recommended,
  {
    files: ["src/page/script/*.js"],
    languageOptions: { sourceType: "script" },
    // The files share one scope. `tsc` sees them all together, and reports unknown names.
    rules: { "no-undef": "off", eqeqeq: "error", "prefer-const": "error", "no-var": "error" },
  },
];
