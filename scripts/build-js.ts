// Builds dist/ from js/src, the Wasm modules in build/wasm, and IBsonEngine.sol.

import { execFileSync } from 'node:child_process'
import { chmodSync, copyFileSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { build, type OutputOptions } from 'rolldown'
import { compile } from '../tests/harness/solidity.js'
import { buildInspector } from './build-inspector.js'

const GENERATED = 'js/src/generated'

function generate(name: string, source: string): void {
  writeFileSync(`${GENERATED}/${name}.ts`, source)
}

/** Inside a function, a string is only skipped over until the first call. */
function inlined(name: string): string {
  return `export function ${name}Module(): string { return '${readFileSync(`build/wasm/${name}.wasm`, 'base64')}' }\n`
}

/** The same assignment, `count` times over. `js/src/base/assign-field.ts` says why. */
function sites(count: number): string {
  const cases = Array.from({ length: count }, (_, site) => `case ${site}: target[name] = value; return`)
  return `export const SITE_COUNT = ${count}
export function assignAt(site: number, target: Record<string, unknown>, name: string, value: unknown): void {
  switch (site) {\n${cases.join('\n')}\n}
}
`
}

/** The numbers and error codes that Rust and TypeScript share, as the Wasm crate prints them. */
async function protocol(): Promise<string> {
  const glue = await import(pathToFileURL('build/wasm/generators/evm_bson_wasm.js').href)
  glue.initSync({ module: readFileSync('build/wasm/generators.wasm') })
  return glue.protocol_typescript()
}

/** In ASCII, since one other character makes V8 hold the whole file in two bytes a character, and start slowly. */
async function bundle(input: string, platform: 'neutral' | 'node', output: OutputOptions): Promise<void> {
  await build({
    input,
    platform,
    external: ['mongodb', 'jiti'],
    output: { codeSplitting: false, charset: 'ascii', ...output },
  })
}

/** An entry point that uses the main one, and so shares its classes and its Wasm. */
async function bundleBeside(input: string, output: OutputOptions): Promise<void> {
  const peers = ['viem', 'mongodb']
  const paths = (id: string): string => (peers.includes(id) ? id : './index.js')
  await build({ input, external: [...peers, '../index.js'], output: { paths, ...output } })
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
generate(
  'errors-abi',
  `export const errorsAbi = ${JSON.stringify(compile('contracts/src/IBsonErrors.sol', 'IBsonErrors').abi)}\n`,
)
generate('protocol', await protocol())
generate('sites', sites(64))
generate('version', `export const VERSION = '${JSON.parse(readFileSync('package.json', 'utf8')).version}'\n`)

await bundle('js/src/index.ts', 'neutral', { file: 'dist/index.js', format: 'esm' })
await bundle('js/src/index.ts', 'node', { file: 'dist/cjs/index.js', format: 'cjs', esModule: true })
for (const name of ['viem', 'indexer']) {
  await bundleBeside(`js/src/${name}/index.ts`, { file: `dist/${name}.js`, format: 'esm' })
  await bundleBeside(`js/src/${name}/index.ts`, { file: `dist/cjs/${name}.js`, format: 'cjs', esModule: true })
}
await bundle('js/src/cli/main.ts', 'node', { file: 'dist/cli.js', format: 'esm' })
chmodSync('dist/cli.js', 0o755)
await buildInspector('dist/inspector.html')
copyFileSync('build/wasm/full.wasm', 'dist/evm-bson.wasm')
copyFileSync('build/wasm/generators.wasm', 'dist/generators.wasm')

execFileSync('tsc', ['-p', 'js/tsconfig.types.json'], { stdio: 'inherit' })
// The same declarations describe CommonJS when they lie under a package.json that says so.
cpSync('dist/types', 'dist/cjs/types', { recursive: true })
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n')
