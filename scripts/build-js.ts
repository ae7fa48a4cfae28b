// Builds dist/ from js/src, the Wasm modules in build/wasm, and IBsonEngine.sol.

import { execFileSync } from 'node:child_process'
import { chmodSync, copyFileSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { type BuildOptions, buildSync } from 'esbuild'
import { compile } from '../tests/harness/solidity.js'

const GENERATED = 'js/src/generated'

function generate(name: string, source: string): void {
  writeFileSync(`${GENERATED}/${name}.ts`, source)
}

/** Inside a function, a string is only skipped over until the first call. */
function inlined(name: string): string {
  return `export function ${name}Module(): string { return '${readFileSync(`build/wasm/${name}.wasm`, 'base64')}' }\n`
}

/** The same assignment, `count` times over. `js/src/keys.ts` says why. */
function sites(count: number): string {
  const cases = Array.from({ length: count }, (_, site) => `case ${site}: target[name] = value; return`)
  return `export const SITE_COUNT = ${count}
export function assignAt(site: number, target: Record<string, unknown>, name: string, value: unknown): void {
  switch (site) {\n${cases.join('\n')}\n}
}
`
}

function bundle(entry: string, outfile: string, options: BuildOptions): void {
  buildSync({ entryPoints: [entry], outfile, bundle: true, target: 'es2022', logLevel: 'warning', ...options })
  writeFileSync(outfile, undoRewrites(readFileSync(outfile, 'utf8')))
}

/** Takes back two things that esbuild does to every bundle. */
function undoRewrites(code: string): string {
  // It renames a class that refers to itself, and our messages quote class names.
  const renamed = Array.from(code.matchAll(/^var (\w+) = class _\1\b/gm), ([, name]) => name)
  // It makes each top-level constant a `var`, which V8 will not fold into hot code: a tenth of our speed.
  // No `let` at the top of a module has an initial value, so none is caught here.
  return code.replace(new RegExp(`\\b_(${renamed.join('|')})\\b`, 'g'), '$1').replace(/^var (?=\w+ = )/gm, 'const ')
}

for (const folder of [GENERATED, 'dist']) {
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder)
}

const { abi } = compile('contracts/src/IBsonEngine.sol', 'IBsonEngine')
const bindings = readFileSync('build/wasm/generators/evm_bson_wasm.d.ts', 'utf8')
generate('exports', `${/export interface InitOutput \{[\s\S]*?\n\}/.exec(bindings)?.[0]}\n`)
generate('modules', inlined('lean') + inlined('full'))
generate(
  'engine-abi',
  `/** The JSON ABI of \`IBsonEngine\`. */\nexport const engineAbi = ${JSON.stringify(abi)} as const\n`,
)
generate('sites', sites(64))
generate('version', `export const VERSION = '${JSON.parse(readFileSync('package.json', 'utf8')).version}'\n`)

bundle('js/src/index.ts', 'dist/index.js', { format: 'esm', platform: 'neutral' })
bundle('js/src/index.ts', 'dist/cjs/index.js', { format: 'cjs', platform: 'node' })
bundle('js/src/cli/main.ts', 'dist/cli.js', { format: 'esm', platform: 'node', external: ['mongodb', 'jiti'] })
chmodSync('dist/cli.js', 0o755)
copyFileSync('build/wasm/full.wasm', 'dist/evm-bson.wasm')
copyFileSync('build/wasm/generators.wasm', 'dist/generators.wasm')

execFileSync('tsc', ['-p', 'js/tsconfig.types.json'], { stdio: 'inherit' })
// The same declarations describe CommonJS when they lie under a package.json that says so.
cpSync('dist/types', 'dist/cjs/types', { recursive: true })
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n')
