// Bundlers and real Chromium.

import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { extname, join } from 'node:path'
import { after, test } from 'node:test'
import { promisify } from 'node:util'
import { gzipSync } from 'node:zlib'
import { encodeCalldata, encodeHex } from 'evm-bson'
import { chromium } from 'playwright-core'
import { parseAbi } from 'viem'
import webpack from 'webpack'
import { EXPECTED, MAIN_JOB, projectWithTarball } from './harness/package.js'
import { run, until } from './harness/processes.js'

const BROWSER_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]
const TYPES = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.wasm': 'application/wasm',
}
const UNBUNDLED = `import * as bson from '/node_modules/evm-bson/dist/index.js'`
const page = (script) => `<!doctype html><script type="module" src="${script}"></script>`

const project = await projectWithTarball({
  'index.html': page('/src/index.js'),
  'src/index.js': `import * as bson from 'evm-bson'; document.title = ${MAIN_JOB}`,
  'webpack.html': page('/packed/main.js'),
  'worker.html': page('/start.js'),
  'start.js': `new Worker('/worker.js', { type: 'module' }).onmessage = ({ data }) => { document.title = data }`,
  'worker.js': `${UNBUNDLED}; postMessage(${MAIN_JOB})`,
  'init.html': page('/init.js'),
  // As on a host that forbids compiling from bytes.
  'init.js': `${UNBUNDLED}
    const module = await WebAssembly.compileStreaming(fetch('/node_modules/evm-bson/dist/evm-bson.wasm'))
    WebAssembly.Module = function () { throw new Error('forbidden') }
    try { bson.encode({}) } catch (error) { window.refusal = error.code }
    bson.init(module)
    document.title = window.refusal + ' ' + bson.toJson(bson.fromJson('{a: "é€"}')) + ' ' + ${MAIN_JOB}`,
})

const executablePath = (await run('sh', ['-c', 'command -v chromium'])).trim()
const browser = await chromium.launch({ executablePath, args: BROWSER_FLAGS })
after(() => browser.close())

/** Serves `folder` under a policy without `unsafe-eval`, and returns the title that a page of it sets. */
async function titleOf(folder, path) {
  const server = createServer(({ url }, response) => {
    if (!existsSync(join(folder, url))) return response.writeHead(404).end()
    response.writeHead(200, {
      'content-type': TYPES[extname(url)],
      'content-security-policy': "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'",
    })
    response.end(readFileSync(join(folder, url)))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const tab = await browser.newPage()
  try {
    const failure = once(tab, 'pageerror').then(([error]) => `${error}`)
    await tab.goto(`http://127.0.0.1:${server.address().port}${path}`)
    return await Promise.race([failure, until(() => tab.title()).then(() => tab.title())])
  } finally {
    await tab.close()
    server.close()
  }
}

function assertSmall(t, file) {
  const size = gzipSync(readFileSync(file)).length
  t.diagnostic(`${size} bytes gzipped`)
  assert.ok(size <= 130_000)
}

test('a Vite bundle of the main job runs on a page, within 130 KB gzipped', async (t) => {
  await run('vite', ['build'], { cwd: project })
  assert.equal(await titleOf(join(project, 'dist'), '/index.html'), EXPECTED)
  const assets = readdirSync(join(project, 'dist/assets'))
  assert.equal(assets.length, 1)
  assertSmall(t, join(project, 'dist/assets', assets[0]))
})

test('so does a webpack bundle', async (t) => {
  const stats = await promisify(webpack)({
    context: project,
    mode: 'production',
    output: { path: join(project, 'packed') },
  })
  assert.deepEqual(stats.toJson().errors, [])
  assert.equal(await titleOf(project, '/webpack.html'), EXPECTED)
  assertSmall(t, join(project, 'packed/main.js'))
})

test('the package runs unbundled in a worker', async () => {
  assert.equal(await titleOf(project, '/worker.html'), EXPECTED)
})

test('where compiling from bytes is forbidden, the error says so and init(module) works', async () => {
  assert.equal(await titleOf(project, '/init.html'), `WasmUnavailable {"a":"é€"} ${EXPECTED}`)
})

test('the inspector', async (t) => {
  const server = spawn(process.execPath, ['--import', 'tsx', 'js/inspector/serve.ts'])
  t.after(() => server.kill())
  const [url] = /http:\S+/.exec((await once(server.stdout, 'data'))[0])
  const tab = await browser.newPage({ viewport: { width: 1100, height: 620 } })
  const [requests, errors] = [[], []]
  tab.on('request', (request) => requests.push(request.url())).on('pageerror', (error) => errors.push(error))
  await tab.goto(url)
  await tab.getByText('wallet:', { exact: true }).hover()
  await tab.screenshot({ path: 'build/inspector.png' })
  const text = (selector) => tab.locator(selector).innerText()

  await t.test('shows JSON, hex, calldata and a log as one tree beside its bytes', async () => {
    const value = { paid: true, items: [{ n: 7 }] }
    const calldata = encodeCalldata({
      abi: parseAbi(['function f(uint8, bytes)']),
      functionName: 'f',
      args: [1, value],
    })
    for (const input of [
      '{paid: true, items: [{n: 7}]}',
      encodeHex(value).slice(2).toUpperCase().replace(/.{8}/g, '$&\n'),
      calldata,
      JSON.stringify({ topics: [], data: `0x${calldata.slice(10)}` }),
    ]) {
      await tab.fill('#input', input)
      assert.match(await text('.tree'), /paid: true boolean\s+items: array\s+0: document\s+n: 7 int32/)
      assert.equal(`0x${(await text('.bytes')).replace(/^\D*value|\s/g, '')}`, encodeHex(value))
      assert.match(await text('h2'), /39 bytes, 396 calldata gas/)
    }
  })

  await t.test('points at the byte of an error', async () => {
    await tab.fill('#input', '0x0d000000086100010862000200')
    assert.match(await text('#error'), /InvalidBoolean.*"b", at byte 8/)
    assert.deepEqual([await text('mark'), await text('.tree')], ['08', 'document\na: true boolean'])
    await tab.fill('#input', '{\n a: oops }')
    assert.match(await text('#error'), /line 2, column 5/)
  })

  await t.test("keeps a document's text as text, and asks for nothing but its own files", async () => {
    const markup = '<img src=x onerror=alert(1)>'
    await tab.fill('#input', encodeHex({ [markup]: markup }))
    assert.ok((await text('.tree')).includes(`${markup}: "${markup}"`))
    assert.deepEqual(
      [await tab.locator('img').count(), errors, requests.sort()],
      [0, [], ['', 'main.js', 'style.css'].map((file) => url + file)],
    )
  })
})
