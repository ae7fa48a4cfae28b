// What is released stays: each line of tests/surface must still be true.
// `UPDATE=1` adds new lines, and never removes one.

import assert from 'node:assert/strict'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { test } from 'node:test'
import ts from 'typescript'
import { COMMANDS } from '../js/src/cli/commands/index.js'
import { projectSources, runSolc } from './harness/solidity.js'

const oneLine = (text) =>
  text
    .replace(/\s+/g, ' ')
    .replace(/([([{]) /g, '$1')
    .replace(/,? ([)\]}])/g, '$1')
    .trim()

function javascript() {
  const program = ts.createProgram(['dist/types/index.d.ts'], {
    strict: true,
    module: ts.ModuleKind.Node16,
    target: ts.ScriptTarget.ES2022,
    types: [],
  })
  const checker = program.getTypeChecker()
  const printer = ts.createPrinter({ removeComments: true })
  const print = (node) =>
    oneLine(printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())).replace(
      /^(export |declare )+|;$/g,
      '',
    )
  const isOurs = (node) => node.getSourceFile().fileName.includes('dist/types') && !/^(private|#)/.test(print(node))
  const linesOf = (name, alias) => {
    const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias
    if (symbol.flags & ts.SymbolFlags.ValueModule)
      return checker.getExportsOfModule(symbol).flatMap((member) => linesOf(`${name}.${member.name}`, member))
    if (name === 'engineAbi') return [name]
    const declared = checker.getDeclaredTypeOfSymbol(symbol)
    if (name === 'ErrorCode' || name === 'BsonType') return declared.types.map(({ value }) => `${name}: ${value}`)
    const types =
      symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface)
        ? [declared, checker.getTypeOfSymbol(symbol)]
        : name === 'EJSON'
          ? [checker.getTypeOfSymbol(symbol)]
          : undefined
    const members = types?.flatMap((type) => [
      ...type.getProperties().flatMap((member) => member.declarations ?? []),
      ...type.getConstructSignatures().flatMap(({ declaration }) => declaration ?? []),
    ])
    return [name, ...(members ?? symbol.declarations).filter(isOurs).map((node) => `${name}: ${print(node)}`)]
  }
  const { exports, bin } = JSON.parse(readFileSync('package.json', 'utf8'))
  const symbols = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile('dist/types/index.d.ts')),
  )
  return [
    ...symbols.flatMap((symbol) => linesOf(symbol.name, symbol)),
    ...Object.keys({ ...exports, ...bin }).map((path) => `entry ${path}`),
  ]
}

function command() {
  return [...COMMANDS].flatMap(([name, { options }]) =>
    Object.entries(options).map(([option, { short, value }]) =>
      oneLine(`${name} --${option} ${short ? `-${short}` : ''} ${value ? 'VALUE' : ''}`),
    ),
  )
}

function solidity() {
  const paths = Object.keys(projectSources()).filter((path) => /^contracts\/src\/\w+\.sol$/.test(path))
  const { sources } = runSolc({}, Object.fromEntries(paths.map((path) => [path, { '': ['ast'] }])))
  const types = (list) => `(${list.map(({ typeDescriptions }) => typeDescriptions.typeString.replace(/^struct /, ''))})`
  const describe = (node) => {
    if (node.nodeType === 'ContractDefinition')
      return node.nodes.flatMap(describe).map((line) => `${node.name}.${line}`)
    if (node.nodeType === 'StructDefinition')
      return [`${node.name}${types(node.members)} ${node.members.map(({ name }) => name)}`]
    if (node.nodeType === 'UserDefinedValueTypeDefinition') return [`type ${node.name}`]
    if (node.nodeType === 'ErrorDefinition') return [node.name + types(node.parameters.parameters)]
    if (node.nodeType !== 'FunctionDefinition' || node.visibility === 'private') return []
    return [
      `${node.name}${types(node.parameters.parameters)} ${node.stateMutability} ${types(node.returnParameters.parameters)}`,
    ]
  }
  return paths.flatMap((path) => sources[path].ast.nodes.flatMap(describe))
}

/** Read from the source, since rustdoc's JSON needs a nightly compiler. Fields and variants are listed one by one. */
function rust() {
  return ['evm-bson', 'evm-bson-abi'].flatMap((crate) =>
    readdirSync(`crates/${crate}/src`, { recursive: true })
      .filter((file) => file.endsWith('.rs'))
      .flatMap((file) => {
        const source = readFileSync(`crates/${crate}/src/${file}`, 'utf8').replace(/^\s*(\/\/|#!?\[).*/gm, '')
        const items =
          source.match(
            /^ *pub (const fn|fn|struct|enum|trait|type|const|mod) .*?(?= \{|(?<=\S);$| = )|^ *pub \w+: .*?(?=,$)/gms,
          ) ?? []
        const exported = [...source.matchAll(/^pub use .*?;/gms)]
          .flatMap(([line]) => line.match(/\w+(?=[,};])/g) ?? [])
          .map((name) => `use ${name}`)
        const variants = [...source.matchAll(/^pub enum (\w+).*?^}/gms)].flatMap(([body, name]) =>
          body.match(/(?<=^ {4})\w+/gm).map((variant) => `${name}::${variant}`),
        )
        return [...items, ...exported, ...variants].map((line) => `${crate}: ${oneLine(line).replace(/^pub /, '')}`)
      }),
  )
}

for (const [name, list] of Object.entries({ javascript, command, solidity, rust })) {
  test(`the ${name} surface is as pinned`, () => {
    const path = `tests/surface/${name}.txt`
    const [current, pinned] = [new Set(list()), new Set(readFileSync(path, 'utf8').split('\n').filter(Boolean))]
    assert.deepEqual(
      [...pinned].filter((line) => !current.has(line)),
      [],
      'these were released, and must keep working',
    )
    if (process.env.UPDATE) writeFileSync(path, `${[...current].sort().join('\n')}\n`)
    else
      assert.deepEqual(
        [...current].filter((line) => !pinned.has(line)),
        [],
        'these are new: pin them with UPDATE=1',
      )
  })
}
