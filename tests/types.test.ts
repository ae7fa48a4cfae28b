// The built types, as a user's compiler sees them.

import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { test } from 'node:test'
import ts from 'typescript'

const PROGRAMS = readdirSync('tests/programs')
  .filter((file) => file.endsWith('.mts'))
  .map((file) => `tests/programs/${file}`)
const ENTRIES = Object.values(JSON.parse(readFileSync('package.json', 'utf8')).exports).flatMap(
  (entry) => entry.import?.types ?? [],
)

const program = ts.createProgram([...PROGRAMS, ...ENTRIES], {
  strict: true,
  exactOptionalPropertyTypes: true,
  module: ts.ModuleKind.Node16,
  target: ts.ScriptTarget.ES2022,
  declaration: true,
  types: [],
})
const checker = program.getTypeChecker()
const isOurs = (node) => /(?<!node_modules.*)dist\/types\//.test(node.getSourceFile().fileName)
const resolve = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)

function exportsOf(module) {
  const symbols = checker.getExportsOfModule(module).map(resolve)
  return symbols.flatMap((symbol) => (symbol.flags & ts.SymbolFlags.ValueModule ? exportsOf(symbol) : symbol))
}

test('programs written against the package compile, and so do its declarations', () => {
  const files = program.getSourceFiles().filter((file) => isOurs(file) || PROGRAMS.includes(file.fileName))
  const faults = files.flatMap((file) => program.getSemanticDiagnostics(file))
  assert.equal(ts.formatDiagnostics(faults, ts.createCompilerHost({})), '')
})

test('every type that a public signature names is exported', () => {
  const exported = new Set(
    ENTRIES.flatMap((entry) => exportsOf(checker.getSymbolAtLocation(program.getSourceFile(entry)))),
  )
  const hidden = new Set()
  const visit = (node) => {
    const name = node.typeName ?? (ts.isImportTypeNode(node) ? node.qualifier : undefined)
    const symbol = name && resolve(checker.getSymbolAtLocation(name))
    const isNamed = symbol && !(symbol.flags & ts.SymbolFlags.TypeParameter) && symbol.declarations.some(isOurs)
    // The compiler can write out an alias that its own file does not export. Any other type it must name.
    const isInlined = isNamed && symbol.flags & ts.SymbolFlags.TypeAlias && !symbol.parent
    if (isNamed && !exported.has(symbol) && !hidden.has(symbol)) {
      hidden.add(Object.assign(symbol, { isInlined }))
      symbol.declarations.forEach(visit)
    }
    ts.forEachChild(node, visit)
  }
  for (const symbol of exported) symbol.declarations.forEach(visit)
  assert.ok(exported.size > 80)
  assert.deepEqual(
    [...hidden].filter(({ isInlined }) => !isInlined).map(({ name }) => name),
    [],
  )
})
