// What unproto is measured against, on every script below the working folder: node rivals.cjs <parse|lebab> [--write]
const fs = require('node:fs');
const path = require('node:path');

const TOOLS = {
  parse() {
    const { parse } = require('@babel/parser');
    return (text) => parse(text, { sourceType: 'unambiguous', attachComment: false });
  },
  lebab() {
    const { transform } = require(path.join(process.env.BENCH_CACHE, 'node_modules/lebab'));
    return (text) => transform(text, ['class', 'arrow']).code;
  },
};

const convert = TOOLS[process.argv[2]]();
for (const file of fs.readdirSync('.', { recursive: true })) {
  if (!file.endsWith('.js') || file.includes('node_modules') || !fs.statSync(file).isFile()) continue;
  try {
    const result = convert(fs.readFileSync(file, 'utf8'));
    if (process.argv.includes('--write')) fs.writeFileSync(file, result);
  } catch {
    // A file that a tool throws on stays as it is, and the run goes on.
  }
}
