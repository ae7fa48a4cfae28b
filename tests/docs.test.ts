// The docs' examples. Rust's run as doc tests.

import assert from 'node:assert/strict'
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { test } from 'node:test'
import { encodeHex } from 'evm-bson'
import { devNode } from './harness/dev-node.js'
import { ENV, folderWith, run } from './harness/processes.js'
import { compile, compileAll, ROOT } from './harness/solidity.js'

const chain = await devNode()
const store = compile('contracts/examples/DocumentStore.sol', 'DocumentStore')
const PAGES = [
  'README.md',
  'SECURITY.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]

/** What the docs say that their examples are given. */
async function givenTo(code) {
  const given = {
    rpcUrl: chain.url,
    abi: store.abi,
    bytecode: store.bytecode,
    address: await chain.deploy(store, [encodeHex({})]),
  }
  const missing = Object.entries(given).filter(([name]) => !new RegExp(`(const|as) ${name} `).test(code))
  return missing.map(([name, value]) => `const ${name} = ${JSON.stringify(value)};`).join('\n')
}

const RUNNERS = {
  /** Each `// →` comment is one line of the output. */
  async js(code, name) {
    mkdirSync('build/docs', { recursive: true })
    writeFileSync(`build/docs/${name}.mjs`, `${await givenTo(code)}\n${code}`)
    const expected = [...code.matchAll(/\/\/ → (.*)/g)].map(([, line]) => `${line}\n`)
    assert.ok(expected.length > 0)
    assert.equal(await run('node', [`build/docs/${name}.mjs`]), expected.join(''))
  },

  solidity(code, name) {
    const source = `// SPDX-License-Identifier: MIT\npragma solidity ^0.8.24;\n${code}`
    // Beside the examples, whose generated files it may import.
    const path = `contracts/examples/${name}.sol`
    compileAll([path], { sources: { [path]: source } })
  },

  /** Commands follow a `$`, and the rest is their output. */
  async console(code) {
    const cwd = folderWith({ 'abi.json': JSON.stringify(store.abi) })
    symlinkSync(join(ROOT, 'dist/cli.js'), join(cwd, 'evm-bson'))
    const script = [...code.matchAll(/^\$ (.*)/gm)].map(([, line]) => line).join('\n')
    assert.equal(
      await run('sh', ['-c', `exec 2>&1\n${script}\ntrue`], { cwd, env: { ...ENV, PATH: `${cwd}:${ENV.PATH}` } }),
      code.replace(/^\$ .*\n/gm, ''),
    )
  },
}

test("the README's way from a schema to a contract to an event", async () => {
  const blocks = readFileSync('README.md', 'utf8').matchAll(/^```(?:ts|solidity)\n([\s\S]*?)^```/gm)
  const [declaration, contract, client] = Array.from(blocks, ([, code]) => code)
  const folder = 'build/docs/readme'
  mkdirSync(folder, { recursive: true })
  writeFileSync(`${folder}/invoice.ts`, declaration)
  await run('node', ['dist/cli.js', 'generate', `${folder}/invoice.ts`, '--solidity', `${folder}/generated`])
  const book = compile(`${folder}/Book.sol`, 'Book', { sources: { [`${folder}/Book.sol`]: contract } })
  const given = `import { defineContract } from 'evm-bson'
    import { createWalletClient, http } from 'viem'
    const abi = ${JSON.stringify(book.abi)}
    const address = '${await chain.deploy(book)}'
    const [provider, account] = ['${chain.url}', '${chain.account}']
    const wallet = { sendTransaction: (call) => createWalletClient({ account, transport: http(provider) }).sendTransactionSync({ ...call, chain: null }) }`
  await RUNNERS.js(`${given}\n${declaration}${client}`, 'readme')
})

for (const page of PAGES) {
  const text = readFileSync(page, 'utf8')
  for (const [index, [, language, code]] of [
    ...text.matchAll(/^```(js|solidity|console)\n([\s\S]*?)^```/gm),
  ].entries()) {
    test(`${page}, example ${index + 1}`, () => RUNNERS[language](code, `${page.replace(/\W/g, '-')}-${index}`))
  }
  test(`${page} links only to files that exist`, () => {
    const targets = [...text.matchAll(/\]\((?!http)([^)#]+)/g)].map(([, target]) => join(dirname(page), target))
    assert.deepEqual(
      targets.filter((target) => !existsSync(target)),
      [],
    )
  })
}
