// The main job on hosts that differ from Node.

import assert from 'node:assert/strict'
import { cpSync, readdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { test } from 'node:test'
import { EXPECTED, MAIN_JOB } from './harness/package.js'
import { folderWith, run } from './harness/processes.js'
import { ROOT } from './harness/solidity.js'

const PACKAGE = JSON.stringify(join(ROOT, 'dist/cjs/index.js'))
const MODULES = readdirSync(join(ROOT, 'dist')).filter((name) => /^(index|shared-.*)\.js$/.test(name))
/** The main job, and an error, whose text crosses another way. */
const CHECK = `[${MAIN_JOB}, (() => { try { bson.decode('0x0a00000008c3a9000700') } catch (error) { return error.name + ' ' + error.path } })()].join(' ')`
const CHECKED = `${EXPECTED} BsonError é`

for (const flags of ['', '"nodejs_compat"']) {
  test(`on workerd, with the flags [${flags}]`, async () => {
    const cwd = folderWith({
      'worker.js': `import * as bson from './index.js'; import module from './evm-bson.wasm'
        export default { test() { bson.init(module); console.log(${CHECK}) } }`,
      'config.capnp': `using Workerd = import "/workerd/workerd.capnp";
        const config :Workerd.Config = (services = [(name = "main", worker = (
          compatibilityDate = "2025-01-01", compatibilityFlags = [${flags}],
          modules = [(name = "worker.js", esModule = embed "worker.js"), ${MODULES.map((name) => `(name = "${name}", esModule = embed "${name}")`)},
            (name = "evm-bson.wasm", wasm = embed "evm-bson.wasm")]))]);`,
    })
    for (const file of [...MODULES, 'evm-bson.wasm']) cpSync(join(ROOT, 'dist', file), join(cwd, file))
    const workerd = createRequire(import.meta.url)('workerd').default
    assert.ok((await run('sh', ['-c', '"$0" test config.capnp 2>&1', workerd], { cwd })).includes(CHECKED))
  })
}

test('under Jest with jsdom', async () => {
  const cwd = folderWith({
    'package.json': '{}',
    'job.test.js': `const bson = require(${PACKAGE})
      test('job', () => { expect(typeof TextEncoder).toBe('undefined'); expect(${CHECK}).toBe('${CHECKED}') })`,
  })
  const environment = join(ROOT, 'node_modules/jest-environment-jsdom')
  assert.equal(
    JSON.parse(await run('jest', ['--json', '--env', environment, '--transform', '{}'], { cwd })).numPassedTests,
    1,
  )
})

test('with frozen prototypes', async () => {
  const source = `const bson = require(${PACKAGE}), s = bson.schema
    const sent = JSON.parse('{"toString":1,"constructor":2,"__proto__":3}')
    const Renamed = s.document({ valueOf: s.int32().storedAs('toString') }, { unknown: 'keep' })
    console.log(${CHECK}, JSON.stringify([bson.decode(bson.encode(sent)), Renamed.decode(bson.encode(sent))]))`
  assert.equal(
    await run('node', ['-e', `for (const { prototype } of [Object, Error]) Object.freeze(prototype); ${source}`]),
    `${CHECKED} [{"toString":1,"constructor":2,"__proto__":3},{"valueOf":1,"constructor":2,"__proto__":3}]\n`,
  )
})

test('with no Buffer, and a TextDecoder that knows only UTF-8', async () => {
  const source = `const Real = TextDecoder
    globalThis.TextDecoder = function (name) { if (name !== 'utf-8') throw new RangeError(name); return new Real() }
    globalThis.Buffer = undefined
    const bson = require(${PACKAGE}); console.log(${CHECK})`
  assert.equal(await run('node', ['-e', source]), `${CHECKED}\n`)
})
