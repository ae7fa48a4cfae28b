// Compiles this project's Solidity with npm's solc.

import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Abi, Hex } from 'viem'

export const ROOT: string = fileURLToPath(new URL('..', import.meta.url))

export interface Artifact {
  abi: Abi
  bytecode: Hex
  runtimeCode: Hex
  /** Whether it needs a deployed library. */
  needsLinking: boolean
}

export interface Settings {
  viaIR?: boolean
  optimize?: boolean
  /** Sources that replace or join those on disk, by path. */
  sources?: Record<string, string>
}

interface CompiledContract {
  abi: Abi
  evm: { bytecode: { object: string; linkReferences: object }; deployedBytecode: { object: string } }
}

/** The contract `name` in the file at `path`, for Cancun, with the optimizer at 200 runs. */
export function compile(path: string, name: string, settings: Settings = {}): Artifact {
  const outputs = ['abi', 'evm.bytecode.object', 'evm.bytecode.linkReferences', 'evm.deployedBytecode.object']
  const contract: CompiledContract = runSolc(settings, { [path]: { [name]: outputs } }).contracts[path][name]
  const { bytecode, deployedBytecode } = contract.evm
  return {
    abi: contract.abi,
    bytecode: `0x${bytecode.object}`,
    runtimeCode: `0x${deployedBytecode.object}`,
    needsLinking: Object.keys(bytecode.linkReferences).length > 0,
  }
}

/** solc's standard JSON output, cached by its input because solc takes seconds to start. */
export function runSolc({ viaIR = false, optimize = true, sources }: Settings, outputSelection: object) {
  const contents = Object.entries({ ...projectSources(), ...sources }).map(([path, content]) => [path, { content }])
  const input = JSON.stringify({
    language: 'Solidity',
    sources: Object.fromEntries(contents),
    settings: { evmVersion: 'cancun', viaIR, optimizer: { enabled: optimize, runs: 200 }, outputSelection },
  })
  const load = createRequire(import.meta.url)
  const key = createHash('sha256')
    .update(load('solc/package.json').version + input)
    .digest('hex')
  const cached = join(ROOT, 'build/solc', `${key}.json`)
  if (!existsSync(cached)) {
    mkdirSync(join(ROOT, 'build/solc'), { recursive: true })
    writeFileSync(`${cached}.${process.pid}`, load('solc').compile(input))
    renameSync(`${cached}.${process.pid}`, cached)
  }
  const output = JSON.parse(readFileSync(cached, 'utf8'))
  const errors = (output.errors ?? []).filter((error: { severity: string }) => error.severity === 'error')
  if (errors.length > 0)
    throw new Error(errors.map((error: { formattedMessage: string }) => error.formattedMessage).join('\n'))
  return output
}

export function projectSources(): Record<string, string> {
  const paths = readdirSync(join(ROOT, 'contracts'), { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.sol'))
    .map((path) => `contracts/${path}`)
  return Object.fromEntries(paths.sort().map((path) => [path, readFileSync(join(ROOT, path), 'utf8')]))
}
