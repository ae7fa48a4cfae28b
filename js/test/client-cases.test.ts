// Inputs that users reported. Each is an expression or a command, with what it must give.

import assert from 'node:assert/strict'
import { test } from 'node:test'
import * as bson from 'bson'
import * as ethers from 'ethers'
import * as p from 'evm-bson'
import * as viem from 'viem'
import { needsData, readData } from '../../tests/harness/data.js'
import { folderWith, run } from '../../tests/harness/processes.js'
import { ROOT } from '../../tests/harness/solidity.js'

const cases = () => JSON.parse(readData('reported-client-cases.json'))

test('each reported expression gives its value, or is refused', needsData, () => {
  for (const { id, run: source, expected } of cases().filter((entry) => entry.run)) {
    const evaluate = () => new Function('p', 'viem', 'ethers', 'bson', `return ${source}`)(p, viem, ethers, bson)
    let value: unknown
    try {
      value = evaluate()
    } catch (error) {
      assert.ok(error instanceof p.BsonError && !('value' in expected), `${id}: ${error}`)
      continue
    }
    assert.deepEqual([id, value], [id, expected.value ?? expected.valueOrRefused ?? 'a refusal'])
  }
})

test('each reported call of calldata prints its calldata', needsData, async () => {
  for (const { id, command, expected } of cases().filter((entry) => entry.command?.args[0] === 'calldata')) {
    const printed = await run('node', [`${ROOT}/dist/cli.js`, ...command.args], { cwd: folderWith(command.files) })
    assert.ok(
      expected.contains.every((text) => printed.includes(text)),
      id,
    )
  }
})
