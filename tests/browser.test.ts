// Bundlers and real Chromium.

import assert from 'node:assert/strict'
import { once } from 'node:events'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { extname, join } from 'node:path'
import { test } from 'node:test'
import { promisify } from 'node:util'
import { gzipSync } from 'node:zlib'
import webpack from 'webpack'
import { launchBrowser } from './harness/browser.js'
import { EXPECTED, MAIN_JOB, projectWithTarball } from './harness/package.js'
import { run, until } from './harness/processes.js'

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

const browser = await launchBrowser()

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
