// The manual's examples that run on their own. `projects.test.ts` follows whole projects, and Rust's are doc tests.

import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { after, test } from 'node:test'
import { devNode } from './harness/dev-node.js'
import { blocksOf, pagesOf, runnersOn } from './harness/examples.js'
import { startMongod } from './harness/servers.js'
import { compile } from './harness/solidity.js'

const mongod = await startMongod()
after(mongod.stop)
const runners = runnersOn(await devNode(), { mongoUrl: mongod.url })
const PROJECTS = ['README.md', 'docs/tutorial.md', 'docs/guides/foundry-and-hardhat.md']

for (const page of pagesOf('.').filter((name) => !PROJECTS.includes(name))) {
  for (const [index, { language, code }] of blocksOf(readFileSync(page, 'utf8')).entries()) {
    if (language in runners)
      test(`${page}, block ${index + 1}`, () => runners[language](code, `${page.replace(/\W/g, '-')}-${index}`))
  }
}

test('the page of errors has a cause and a cure for just the errors of the three languages', () => {
  const namesIn = (file, pattern) => Array.from(readFileSync(file, 'utf8').matchAll(pattern), ([, name]) => name)
  const solidity = ['IBsonErrors', 'IBsonValueErrors'].flatMap((name) => compile(`contracts/src/${name}.sol`, name).abi)
  const errors = new Set([
    ...namesIn('crates/evm-bson/src/error.rs', /^ {4}([A-Z]\w+): "/gm),
    ...namesIn('js/src/base/error.ts', /^ {2}\| '(\w+)'$/gm),
    ...solidity.map(({ name }) => name),
  ])
  assert.deepEqual(namesIn('docs/reference/errors.md', /^\| `(\w+)` \| \w.+ \| \S.+ \|$/gm).sort(), [...errors].sort())
})
