// Runs the code blocks of a page of the manual.

import assert from 'node:assert/strict'
import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { encodeHex } from 'evm-bson'
import { ENV, folderWith, run } from './processes.js'
import { compile, compileAll, ROOT } from './solidity.js'

/** Every page under `root`, which is the checkout or the installed package. */
export function pagesOf(root) {
  const docs = readdirSync(join(root, 'docs'), { recursive: true }).map((name) => `docs/${name}`)
  return [...readdirSync(root), ...docs].filter((name) => name.endsWith('.md'))
}

export function blocksOf(text) {
  return Array.from(text.matchAll(/^```(\w+)\n([\s\S]*?)^```/gm), ([, language, code]) => ({ language, code }))
}

/** A function for each language whose blocks run on their own. */
export function runnersOn(chain, more = {}) {
  const store = compile('contracts/examples/DocumentStore.sol', 'DocumentStore')

  /** What the docs say that their examples are given. */
  async function givenTo(code) {
    const { abi, bytecode } = store
    const given = { rpcUrl: chain.url, abi, bytecode, address: await chain.deploy(store, [encodeHex({})]), ...more }
    const missing = Object.entries(given).filter(([name]) => !new RegExp(`(const|as) ${name} `).test(code))
    return missing.map(([name, value]) => `const ${name} = ${JSON.stringify(value)};`).join('\n')
  }

  return {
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
      // From there, a schema finds the package.
      cpSync(join(ROOT, 'js/examples/schemas'), join(cwd, 'js/examples/schemas'), { recursive: true })
      mkdirSync(join(cwd, 'node_modules'))
      symlinkSync(ROOT, join(cwd, 'node_modules/evm-bson'))
      const script = [...code.matchAll(/^\$ (.*)/gm)].map(([, line]) => line).join('\n')
      assert.equal(
        await run('sh', ['-c', `exec 2>&1\n${script}\ntrue`], { cwd, env: { ...ENV, PATH: `${cwd}:${ENV.PATH}` } }),
        code.replace(/^\$ .*\n/gm, ''),
      )
    },
  }
}
