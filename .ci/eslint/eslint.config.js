// Paths are from the root of the project, where .ci/run starts ESLint. This folder
// has a dot in its path so that Go ignores the Go files that node_modules has.
import { readFileSync } from "node:fs";
import js from "@eslint/js";
import globals from "globals";

// The inspector joins its scripts into one, so page.js sees what the others declare at their top level.
function declaredIn(script) {
  const source = readFileSync(`inspect/page/${script}`, "utf8");
  return [...source.matchAll(/^(?:const|let|class|(?:async )?function) ([\w$]+)/gm)].map(([, name]) => [name, "writable"]);
}

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: { eqeqeq: "error", "no-shadow": "error", "no-var": "error", "prefer-const": "error" },
  },
  {
    files: ["inspect/page/page.js"],
    languageOptions: {
      sourceType: "script",
      globals: Object.fromEntries(["camera.js", "graph.js", "layout.js"].flatMap(declaredIn)),
    },
    rules: { "no-redeclare": ["error", { builtinGlobals: false }] }, // as in a module, find may be ours and not window's
  },
];
