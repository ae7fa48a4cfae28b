// Generated Solidity and Rust against JavaScript. `make diff-schemas` does the same on a hundred schemas.

import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { test } from 'node:test'
import { Decimal128, decode, encodeHex, schema as s } from 'evm-bson'
import { toHex } from 'viem'
import { Invoice } from '../js/examples/schemas/invoice.js'
import { refusalOf } from '../js/examples/setup.js'
import { devNode } from './harness/dev-node.js'
import { generate } from './harness/generate.js'
import { folderWith, run } from './harness/processes.js'
import { everyByteChanged, subjectFor, subjectOf } from './harness/schemas/cases.js'
import { mismatchesOf } from './harness/schemas/compare.js'
import { runInRust } from './harness/schemas/in-rust.js'
import { runInSolidity } from './harness/schemas/in-solidity.js'
import { Random } from './harness/schemas/random.js'
import { foundryBinary } from './harness/servers.js'
import { compile, compileAll } from './harness/solidity.js'
import { invoice } from './harness/workloads.js'

const chain = await devNode()
const subjects = [0, 1, 2].map((index) => subjectOf(1, index, 12))
const inSolidity = async (some, options) =>
  mismatchesOf('Solidity', some, await runInSolidity(chain, some, options)).map((one) => JSON.stringify(one))

test('the schemas hold 40 fields, six levels, odd names and keywords, and the payloads every kind of fault', () => {
  const levelsOf = (node) => {
    const children = node.fields ?? (node.item && [node.item])
    return children ? 1 + Math.max(0, ...children.map(levelsOf)) : 0
  }
  assert.deepEqual([subjects[0].description.fields.length, levelsOf(subjects[1].description)], [40, 6])
  const text = JSON.stringify(subjects.map(({ description }) => description))
  for (const part of [
    'longer than one word',
    '\\"hi\\"',
    '*/',
    '抹茶',
    '"field":"memory"',
    '"field":"match"',
    '"union"',
  ])
    assert.ok(text.includes(part), part)
  const errors = new Set(subjects.flatMap(({ cases }) => cases.map(({ expected }) => expected.error)))
  for (const error of [
    undefined,
    'WrongType',
    'OutOfRange',
    'Inexact',
    'MissingField',
    'UnknownField',
    'DuplicateName',
    'TooDeep',
    'InvalidUtf8',
  ])
    assert.ok(errors.has(error), error)
})

test('Rust agrees with JavaScript', () => assert.deepEqual(mismatchesOf('Rust', subjects, runInRust(subjects)), []))

test('Solidity agrees with JavaScript', async () => assert.deepEqual(await inSolidity(subjects, {}), []))

test('the generated invoice agrees with JavaScript', async () => {
  const subject = subjectFor(s.describe(Invoice), false, new Random(1), 30)
  // The usual path differs for an invoice below 256 bytes, and for several strings that are not ASCII.
  const base = invoice(1)
  for (const [text, lines] of [
    ['a', 0],
    ['é', 1],
  ]) {
    const party = { ...base.seller, name: text, city: text }
    const items = Array(lines).fill({ ...base.items[0], sku: text, description: text })
    subject.cases.push(
      ...everyByteChanged(subject, Invoice.encode({ ...base, id: text, seller: party, buyer: party, items })),
    )
  }
  assert.deepEqual(await inSolidity([subject], { folder: 'contracts/examples/generated' }), [])
})

for (const settings of [{ viaIR: true }, { optimize: false }]) {
  test(`Solidity agrees with JavaScript, with ${JSON.stringify(settings)}`, async () => {
    assert.deepEqual(await inSolidity(subjects, settings), [])
  })
}

test('a fault planted in what either generator prints is found', async () => {
  const swap = (from, to) => (text) => text.replaceAll(from, to)
  const [, deep] = subjects
  assert.notDeepEqual(
    await inSolidity([deep], { viaIR: false, tamper: swap('found & seen != 0', 'found == 1 << 255') }),
    [],
  )
  assert.notDeepEqual(await inSolidity([deep], { viaIR: false, tamper: swap('field.drop();', '') }), [])
  assert.notDeepEqual(
    mismatchesOf('Rust', subjects, runInRust(subjects, swap('fields.refuse_others(&[])?', 'drop(fields)'))),
    [],
  )
})

test("Solidity's encode refuses what the schema refuses", async () => {
  const fields = {
    text: s.string({ max: 2 }),
    amount: s.decimal({ scale: 2 }),
    at: s.date(),
    n: s.oneOf([0, 5]),
    list: s.array(s.bytes({ max: 1 }), { max: 1 }),
  }
  const sources = {
    ...generate('solidity', [s.describe(s.document(fields, { name: 'Form' }))], 'build/generated'),
    'Writer.sol': `// SPDX-License-Identifier: MIT\npragma solidity ^0.8.24;\nimport "./build/generated/Form.sol";
      contract Writer { function write(bytes memory text, int256 amount, int64 date, int32 n, bytes[] memory list) external pure returns (bytes memory) {
        return FormBson.encode(Form(string(text), amount, date, n, list)); } }`,
  }
  const artifact = compileAll(['Writer.sol'], { sources })('Writer')
  const address = await chain.deploy(artifact)
  const write = (change) => {
    const args = Object.values({ text: '0x', amount: 0n, date: 0n, n: 5, list: [], ...change })
    return chain.client.readContract({ abi: artifact.abi, address, functionName: 'write', args })
  }
  assert.equal(`${decode(await write({ amount: -(10n ** 40n) })).amount}`, '-1.000000000000000000000000000000000E+38')
  for (const [change, error] of [
    [{ text: toHex('abc') }, 'OutOfRange'],
    [{ text: '0xc3' }, 'InvalidUtf8'],
    [{ amount: 10n ** 34n + 1n }, 'Inexact'],
    [{ date: 8_640_000_000_000_001n }, 'OutOfRange'],
    [{ n: 4 }, 'InvalidValue'],
    [{ list: ['0x', '0x'] }, 'OutOfRange'],
    [{ list: ['0x0102'] }, 'OutOfRange'],
  ])
    assert.equal(await refusalOf(write(change)), error)
})

test("the examples' generated files are as forge fmt and rustfmt would leave them", async () => {
  const filesIn = (folder) => readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`, 'utf8')])
  const files = [...filesIn('contracts/examples/generated'), ...filesIn('crates/evm-bson-schema/tests/generated')]
  const unguarded = files.map(([name, text]) => [
    name,
    text.replace(/^(\/\/ forgefmt: disable-start(?=\n)|\/\/ @generated|#\[rustfmt).*\n/gm, '').trimStart(),
  ])
  const cwd = folderWith({ ...Object.fromEntries(unguarded), 'foundry.toml': '[fmt]\nline_length = 120' })
  const differences = (program, args) => run(program, args, { cwd }).catch(({ stdout, stderr }) => stdout + stderr)
  assert.equal(await differences(foundryBinary('forge'), ['fmt', '--check', '.']), '')
  assert.equal(
    await differences('rustfmt', [
      '--check',
      '--edition=2024',
      '--config=use_small_heuristics=Max,max_width=120',
      'mod.rs',
    ]),
    '',
  )
})

test('the example contract keeps the hash of a sound invoice, and refuses the others', async () => {
  const { abi, ...book } = compile('contracts/examples/InvoiceBook.sol', 'InvoiceBook')
  const address = await chain.deploy({ abi, ...book })
  const base = invoice(2)
  const sound = decode(
    Invoice.encode({ ...base, due: new Date('2999-01-01'), seller: { ...base.seller, wallet: chain.account } }),
  )
  const submit = (change) =>
    chain.client.simulateContract({ abi, address, functionName: 'submit', args: [encodeHex({ ...sound, ...change })] })
  for (const [change, error] of [
    [{ total: 3 }, 'WrongTotal'],
    [{ due: new Date(0) }, 'PastDue'],
    [{ seller: base.seller }, 'NotTheSeller'],
    [{ total: 1.5 }, 'WrongType'],
    [{ total: new Decimal128('1.505') }, 'Inexact'],
    [{ total: new Decimal128('NaN') }, 'NotFinite'],
    [{ nonce: 1e23 }, 'Inexact'],
    [{ buyer: undefined }, 'MissingField'],
  ])
    assert.equal(await refusalOf(submit(change)), error)
  await chain.client.waitForTransactionReceipt({ hash: await chain.client.writeContract((await submit({})).request) })
  assert.equal(await refusalOf(submit({})), 'AlreadySubmitted')
})
