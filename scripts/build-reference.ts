// Writes docs/reference/api.md from the built declarations and their doc comments. With --check it only compares.

import { readFileSync, writeFileSync } from 'node:fs'
import ts from 'typescript'

const PAGE = 'docs/reference/api.md'
const ENTRIES = {
  'evm-bson': 'dist/types/index.d.ts',
  'evm-bson/viem': 'dist/types/viem/index.d.ts',
  'evm-bson/indexer': 'dist/types/indexer/index.d.ts',
}
/** A longer type is the compiler's business, and its doc comment says what it stands for. */
const LONGEST_ALIAS = 400

const program = ts.createProgram(Object.values(ENTRIES), { module: ts.ModuleKind.Node16, skipLibCheck: true })
const checker = program.getTypeChecker()
const printer = ts.createPrinter({ removeComments: true })

function exportsOf(module: ts.Symbol, prefix: string): [string, ts.Symbol][] {
  return checker.getExportsOfModule(module).flatMap((exported): [string, ts.Symbol][] => {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported
    const isNamespace = symbol.flags & ts.SymbolFlags.ValueModule
    return isNamespace ? exportsOf(symbol, `${exported.name}.`) : [[prefix + exported.name, symbol]]
  })
}

function declarationOf(node: ts.Declaration): string {
  // A class or an interface keeps the comments of its members.
  const hasMembers = ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node)
  const source = hasMembers ? node.getText() : printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
  const text = source.replace(/^(export )?(declare )?/, '').replace(/^ +(\/\*\*.*\n +)?(private .*|#private;)\n/gm, '')
  const isValue = ts.isVariableDeclaration(node)
  if (text.length <= LONGEST_ALIAS || !(isValue || ts.isTypeAliasDeclaration(node)))
    return isValue ? `const ${text}` : text
  return `${isValue ? 'const' : 'type'} ${node.name.getText()}`
}

function section(name: string, symbol: ts.Symbol): string {
  const summary = ts.displayPartsToString(symbol.getDocumentationComment(checker))
  if (summary === '') throw new Error(`${name} is public, so it needs a doc comment`)
  const examples = symbol
    .getJsDocTags(checker)
    .map(({ text }) => `\n\n// For example:\n${ts.displayPartsToString(text)}`)
  const declarations = (symbol.declarations ?? []).map(declarationOf).join('\n')
  return `### \`${name}\`\n\n${summary}\n\n\`\`\`typescript\n${declarations}${examples.join('')}\n\`\`\`\n`
}

const parts = Object.entries(ENTRIES).flatMap(([entry, file]) => {
  const module = checker.getSymbolAtLocation(program.getSourceFile(file) as ts.SourceFile) as ts.Symbol
  const sorted = exportsOf(module, '').sort(([left], [right]) => left.localeCompare(right, 'en'))
  const isValue = ([, { flags }]: [string, ts.Symbol]): boolean => (flags & ts.SymbolFlags.Value) !== 0
  return [
    `## \`${entry}\`\n`,
    ...[...sorted.filter(isValue), ...sorted.filter((each) => !isValue(each))].map((each) => section(...each)),
  ]
})
const intro = '`make generate` writes this page from the doc comments. Functions and classes come first, then types.'
const page = [`# TypeScript API\n\n${intro}\n`, ...parts].join('\n')

if (!process.argv.includes('--check')) writeFileSync(PAGE, page)
else if (readFileSync(PAGE, 'utf8') !== page) throw new Error(`${PAGE} is out of date: run make generate`)
