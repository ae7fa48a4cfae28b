// The commands `generate` and `breaking`. What the generated code does is tested in tests/generated.test.ts.

import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { schema as s } from 'evm-bson'
import { COMMAND } from '../../tests/harness/generate.js'
import { folderWith } from '../../tests/harness/processes.js'
import { ROOT } from '../../tests/harness/solidity.js'

const IMPORT = "import { schema as s } from 'evm-bson'\n"
const described = (fields, name = 'Form') => JSON.stringify(s.describe(s.document(fields, { name })))

function project(files) {
  const cwd = folderWith(files)
  mkdirSync(join(cwd, 'node_modules'))
  symlinkSync(ROOT, join(cwd, 'node_modules/evm-bson'))
  return {
    path: (name) => join(cwd, name),
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
    run: (line) => spawnSync(process.execPath, [COMMAND, ...line.split(' ')], { cwd, encoding: 'utf8' }),
  }
}

test('TypeScript, ESM, CommonJS and a description give the same files, and other exports are ignored', () => {
  const form = "s.document({ n: s.uint(8) }, { name: 'Form' })"
  const { run, read, path } = project({
    'form.ts': `${IMPORT}export const n: number = 1\nexport const unnamed = s.document({})\nexport const Form = ${form}`,
    'form.js': `${IMPORT}export default ${form}`,
    'form.cjs': `const { schema: s } = require('evm-bson')\nmodule.exports = { Form: ${form} }`,
    'form.json': `\ufeff// By hand.\r\n${described({ n: s.uint(8) }).replace(/}$/, ',}')}`,
  })
  const outputs = ['ts', 'js', 'cjs', 'json'].map((kind) => {
    assert.equal(run(`generate form.${kind} --solidity ${kind} --rust ${kind} --json ${kind}`).status, 0)
    return readdirSync(path(kind)).map((name) => [name, read(`${kind}/${name}`).replace(`form.${kind}.`, '')])
  })
  assert.deepEqual(
    outputs[0].map(([name]) => name),
    ['Form.json', 'Form.sol', 'form.rs', 'mod.rs'],
  )
  for (const output of outputs) assert.deepEqual(output, outputs[0])
})

test('--check writes nothing, and fails only if a file is missing or out of date', () => {
  const { run, read, path } = project({ 'form.json': described({ n: s.int32() }) })
  const check = () => run('generate form.json --solidity out --check')
  assert.deepEqual(
    [check().status, check().stderr, existsSync(path('out'))],
    [1, 'evm-bson: out/Form.sol is missing\n', false],
  )
  run('generate form.json --solidity out')
  writeFileSync(path('out/Form.sol'), read('out/Form.sol').replaceAll('\n', '\r\n'))
  assert.equal(check().status, 0)
  writeFileSync(path('form.json'), described({ n: s.int64() }))
  assert.deepEqual([check().status, check().stderr], [1, 'evm-bson: out/Form.sol is out of date\n'])
})

test("it writes all files or none, and never over someone's own", () => {
  const { run, read, path } = project({ 'form.json': described({ n: s.int32() }), 'own/Form.sol': 'mine', file: '' })
  assert.match(run('generate form.json --rust fresh --solidity own').stderr, /own\/Form.sol was not generated/)
  assert.equal(run('generate form.json --solidity fresh/deep --rust file/below').status, 1)
  assert.deepEqual([existsSync(path('fresh')), read('own/Form.sol')], [false, 'mine'])
})

test('runs may share a folder and a type, but one cannot change that type under another', () => {
  const party = (field) => ({ to: s.document({ n: field }, { name: 'Party' }) })
  const { run, read } = project({
    'a.json': described(party(s.int32()), 'Bill'),
    'b.json': described(party(s.int32()), 'Refund'),
    'c.json': described(party(s.int64()), 'Refund'),
  })
  for (const line of ['a.json', 'b.json', 'a.json --check'])
    assert.equal(run(`generate ${line} --solidity out --rust out`).status, 0)
  assert.match(read('out/mod.rs'), /mod bill;[\s\S]*mod party;[\s\S]*mod refund;/)
  for (const flag of ['--solidity', '--rust'])
    assert.match(run(`generate c.json ${flag} out`).stderr, /would change under out\/bill/i)
  assert.match(
    run('generate a.json c.json --solidity other').stderr,
    /two different types are named "Party".*"Refund.to"/,
  )
})

test('a schema that cannot be generated gets an error that names the field and the cure', () => {
  const cases = [
    ['{ v: s.double() }', /use decimal\({ scale }\) or an integer, in field "Form.v"/],
    ['{ v: s.array(s.document({ w: s.decimal() })) }', /use decimal\({ scale: 2 }\), in field "Form.v.w"/],
    ['{ v: s.lazy(() => s.string()) }', /name the type directly.*"Form.v"/],
    ['{ v: s.date().default(() => new Date()) }', /give a value.*"Form.v"/],
    ["{ v: s.oneOf(['a', 1]) }", /use one of those kinds.*"Form.v"/],
    ["{ v: s.oneOf(['a-b', 'a b']) }", /both need the name a_b in Solidity: rename one/],
    ['{ v: s.string().optional(), hasV: s.boolean() }', /both need the name hasV in Solidity.*"Form.hasV"/],
    ['{ aB: s.string(), a_b: s.string() }', /both need the name a_b in Rust/],
    ["{ v: s.document({}, { name: 'A{}contract B' }) }", /only ASCII letters.*"Form.v"/],
    [
      "{ v: s.document({}), w: s.document({ n: s.int32() }, { name: 'FormV' }) }",
      /two different types are named "FormV"/,
    ],
  ]
  const files = cases.map(([fields], index) => [
    `${index}.ts`,
    `${IMPORT}export const Form = s.document(${fields}, { name: 'Form' })`,
  ])
  const { run, path } = project({
    ...Object.fromEntries(files),
    'none.ts': 'export {}',
    'broken.ts': 'export const = 1',
    'cut.json': '{\n "version": 1,',
  })
  const refusals = [
    ...cases.map(([, message], index) => [`${index}.ts`, message]),
    ['none.ts', /no schema with a name/],
    ['broken.ts', /broken.ts/],
    ['cut.json', /at line 2/],
  ]
  for (const [file, message] of refusals) {
    const { status, stderr } = run(`generate ${file} --solidity out --rust out`)
    assert.deepEqual([status, existsSync(path('out'))], [1, false])
    assert.match(stderr, message)
  }
})

test('breaking exits with 1 and says who breaks, in the direction that is asked for', () => {
  const { run } = project({ 'old.json': described({ n: s.uint(32) }), 'new.json': described({ n: s.uint(64) }) })
  const { status, stdout } = run('breaking old.json new.json')
  const cure = 'Instead, keep this field as it was, and add an optional one beside it.'
  assert.deepEqual([status, stdout], [1, `Form, n: it was uint32, and is uint64. This breaks old readers. ${cure}\n`])
  const statusOf = (direction) => run(`breaking old.json new.json --direction ${direction}`).status
  assert.deepEqual(['old-data', 'old-readers', 'sideways'].map(statusOf), [0, 1, 2])
  assert.equal(run(`breaking ${ROOT}js/examples/schemas/receipt.ts ${ROOT}js/examples/schemas/receipt-v2.ts`).status, 0)
})
