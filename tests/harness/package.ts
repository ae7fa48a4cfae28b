import { execFileSync } from 'node:child_process'
import { readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { ENV, folderWith, run } from './processes.js'
import { foundryBinary } from './servers.js'

/** The main job, as an expression on the package's namespace `bson`. It gives `EXPECTED`. */
export const MAIN_JOB = `(() => {
  const abi = [
    { type: 'function', name: 'submit', inputs: [{ name: 'invoice', type: 'bytes' }] },
    { type: 'event', name: 'Submitted', inputs: [{ name: 'invoice', type: 'bytes' }] },
  ]
  const sent = { city: 'Zürich 抹茶', due: new Date(0), total: new bson.Decimal128('107.78'), wei: 10n ** 20n, raw: Uint8Array.of(7), note: 'é'.repeat(99) }
  const data = '0x' + bson.encodeCalldata({ abi, functionName: 'submit', args: [sent] }).slice(10)
  const topics = [bson.hash(Uint8Array.from('Submitted(bytes)', (letter) => letter.charCodeAt(0)))]
  const { city, due, total, wei, raw, note } = bson.decodeLog({ abi, topics, data }).args.invoice
  return [city, due.toISOString(), total, wei, raw[0], note === sent.note].join(' ')
})()`

export const EXPECTED = 'Zürich 抹茶 1970-01-01T00:00:00.000Z 107.78 100000000000000000000 7 true'

const INSTALL = ['install', '--no-audit', '--no-fund', '--prefer-offline']

/** The environment of a user who has Node 22, as Hardhat needs, and Foundry. */
export function userEnvironment() {
  const bin = folderWith()
  const node = execFileSync('node-22', ['-p', 'process.execPath'], { encoding: 'utf8' }).trim()
  for (const [name, program] of Object.entries({ node, forge: foundryBinary('forge') }))
    symlinkSync(program, join(bin, name))
  return { ...ENV, PATH: `${bin}:${ENV.PATH}`, npm_config_prefer_offline: 'true', npm_config_audit: 'false' }
}

/** A package at the version that this project is tested with. */
export function pinned(name) {
  return `${name}@${JSON.parse(readFileSync('package.json', 'utf8')).devDependencies[name]}`
}

export async function tarball() {
  const folder = folderWith()
  const [{ filename }] = JSON.parse(await run('npm', ['pack', '--json', '--pack-destination', folder]))
  return join(folder, filename)
}

/** A project outside the checkout with the packed package installed. */
export async function projectWithTarball(files) {
  const folder = folderWith({ 'package.json': '{ "private": true }', ...files })
  await run('npm', [...INSTALL, await tarball()], { cwd: folder })
  return folder
}

/** Under an older Node, npm leaves out the binary of Hardhat's EVM, so the checkout's own copy cannot run. */
export async function projectWithHardhat() {
  const cwd = folderWith({ 'package.json': '{ "type": "module" }', 'hardhat.config.js': 'export default {}' })
  await run('npm', [...INSTALL, pinned('hardhat')], { cwd, env: userEnvironment() })
  return cwd
}
