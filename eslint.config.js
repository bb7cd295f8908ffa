import js from "@eslint/js"
import imports from "eslint-plugin-import"

const JOINED = "build/joined/*.js" // scripts/join_scripts.py writes these
const BOKEH_FILE = "qmcviz/dashboard/plotting/js/bokeh.js"

// Only those in use are listed. A full list has names such as `Viewport`, `name` and `event`,
// and would hide a missing import or variable of that name.
const BROWSER_GLOBALS = [
  "Blob", "DOMRect", "DecompressionStream", "Option", "ResizeObserver", "Response", "TextDecoder",
  "URL", "URLSearchParams", "XMLSerializer",
  "addEventListener", "atob", "cancelAnimationFrame", "clearTimeout", "console", "document",
  "createImageBitmap", "fetch", "getComputedStyle", "history", "innerWidth", "location",
  "matchMedia", "performance",
  "requestAnimationFrame", "sessionStorage", "setTimeout",
]
const BOKEH_INTERNALS = ["Bokeh", "canvas_view", "data_source", "export", "is_idle", "views"]

export default [
  { ignores: [".venv*/", "site/", "dist/", "build/*", "!build/joined/"] },
  {
    languageOptions: { ecmaVersion: 2022, sourceType: "module" },
    linterOptions: { noInlineConfig: true },
  },
  {
    // The parser itself refuses a top-level name that is declared twice.
    files: [JOINED],
    rules: { "no-redeclare": "error", "no-undef": "error" },
  },
  {
    ignores: [JOINED],
    plugins: { import: imports },
    rules: {
      ...js.configs.recommended.rules,
      eqeqeq: "error",
      "no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      "no-var": "error",
      "prefer-const": "error",
      "import/default": "error",
      "import/named": "error",
      "import/no-unresolved": "error",
    },
  },
  {
    files: ["qmcviz/**/*.js", "scripts/*.js", JOINED],
    languageOptions: {
      globals: Object.fromEntries(BROWSER_GLOBALS.map((name) => [name, "readonly"])),
    },
  },
  {
    files: ["qmcviz/**/*.js"],
    ignores: [BOKEH_FILE],
    rules: {
      "no-restricted-globals": ["error", { name: "Bokeh", message: `Use ${BOKEH_FILE}.` }],
      "no-restricted-properties": [
        "error",
        ...BOKEH_INTERNALS.map((property) => ({ property, message: `Use ${BOKEH_FILE}.` })),
      ],
    },
  },
  {
    files: [BOKEH_FILE, JOINED],
    languageOptions: { globals: { Bokeh: "readonly" } },
  },
]
