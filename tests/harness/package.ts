import { join } from 'node:path'
import { folderWith, run } from './processes.js'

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

/** A project outside the checkout with the packed package installed. */
export async function projectWithTarball(files) {
  const folder = folderWith({ 'package.json': '{ "private": true }', ...files })
  const [{ filename }] = JSON.parse(await run('npm', ['pack', '--json', '--pack-destination', folder]))
  await run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', join(folder, filename)], { cwd: folder })
  return folder
}
