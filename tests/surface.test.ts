// The command's flags and the Solidity signatures stay: each line of tests/surface/*.txt must still be true.
// `UPDATE=1` adds new lines, and never removes one.

import assert from 'node:assert/strict'
import { readFileSync, writeFileSync } from 'node:fs'
import { test } from 'node:test'
import { COMMANDS } from '../js/src/cli/commands/index.js'
import { projectSources, runSolc } from './harness/solidity.js'

function command() {
  return [...COMMANDS].flatMap(([name, { options }]) =>
    Object.entries(options).map(([option, { short, value }]) =>
      [name, `--${option}`, short && `-${short}`, value && 'VALUE'].filter(Boolean).join(' '),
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

for (const [name, list] of Object.entries({ command, solidity })) {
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
