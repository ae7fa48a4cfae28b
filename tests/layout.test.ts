// Imports point one way, as docs/reasons/architecture.md lays out.

import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { test } from 'node:test'
import ts from 'typescript'

/** Each imports only from those before it. */
const LAYERS = [
  ...['generated', 'base', 'wasm', 'values', 'document', 'json', 'codecs', 'schema', 'abi', 'engine', 'inspect'],
  ...['chain', 'contract', 'index.ts', 'viem', 'indexer', 'cli', 'hardhat.ts'],
]

/** Each source file of a folder, with the files that it imports. */
function graphOf(folder, extension, importsOf) {
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(extension))
  return new Map(files.map((file) => [file, importsOf(readFileSync(join(folder, file), 'utf8'), file)]))
}

const javascript = graphOf('js/src', '.ts', (source, file) =>
  ts
    .preProcessFile(source)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => join(dirname(file), fileName.replace(/\.js$/, '.ts'))),
)

const wasmCrate = graphOf('crates/evm-bson-wasm/src', '.rs', (source) =>
  Array.from(source.matchAll(/crate::(\w+|\{[^;]*\})/g))
    .flatMap(([, paths]) => paths.match(/(?<!::)\b\w+/g))
    .map((name) => `${name}.rs`),
)

function findCircle(graph) {
  const cleared = new Set()
  const visit = (file, trail) => {
    if (trail.includes(file)) return [...trail.slice(trail.indexOf(file)), file]
    if (cleared.has(file)) return undefined
    cleared.add(file)
    return graph.get(file)?.reduce((circle, next) => circle ?? visit(next, [...trail, file]), undefined)
  }
  return [...graph.keys()].reduce((circle, file) => circle ?? visit(file, []), undefined)
}

function misplaced(graph) {
  const layerOf = (file) => LAYERS.indexOf(file.split('/')[0])
  return [...graph].flatMap(([file, imports]) =>
    layerOf(file) < 0
      ? [`${file} is in no layer`]
      : imports.filter((other) => layerOf(other) > layerOf(file)).map((other) => `${file} imports ${other}`),
  )
}

test('no files import each other in a circle, even for types', () => {
  assert.equal(findCircle(javascript), undefined)
  assert.equal(findCircle(wasmCrate), undefined)
})

test('every file is in a layer, and imports from none after its own', () => {
  assert.deepEqual(misplaced(javascript), [])
})

test('a planted import is found', () => {
  const planted = new Map([...javascript, ['base/error.ts', ['document/operations.ts']]])
  assert.ok(findCircle(planted).includes('base/error.ts'))
  assert.deepEqual(misplaced(planted), ['base/error.ts imports document/operations.ts'])
  assert.ok(findCircle(new Map([...wasmCrate, ['hex.rs', ['abi.rs']]])).includes('hex.rs'))
})
