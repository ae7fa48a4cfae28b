// The inspector in Chromium, on a desktop and on a phone, and the command on the same input.

import assert from 'node:assert/strict'
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { after, describe, test } from 'node:test'
import { Address, encodeHex, fromJson, schema as s, toJson } from 'evm-bson'
import { encodeErrorResult, parseAbi, toHex } from 'viem'
import { launchBrowser } from './harness/browser.js'
import { PASTED } from './harness/pasted.js'
import { folderWith, until } from './harness/processes.js'
import { WORKLOADS } from './harness/workloads.js'

const command = (args, input) => spawnSync(process.execPath, ['dist/cli.js', ...args], { input, encoding: 'utf8' })
const server = spawn(process.execPath, ['dist/cli.js', 'inspect', '--web'])
after(() => server.kill())
const url = `${(await once(server.stdout, 'data'))[0]}`.trim()
const browser = await launchBrowser()

const WALLET = '0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed'
const description = JSON.stringify(
  s.describe(s.document({ id: s.string(), lines: s.array(s.document({ qty: s.int32() })) })),
)
const [fitting, unfit] = [1, 'one'].map((qty) => encodeHex({ id: 'a', lines: [{ qty }] }))
const revert = encodeErrorResult({ abi: parseAbi(['error OutOfRange(uint256)']), args: [31n] })

describe('the command', () => {
  for (const [name, { text, from, kind, names, error }] of Object.entries(PASTED)) {
    test(`reads ${name}`, () => {
      const { status, stdout, stderr } = command(['inspect', ...(from ? ['--from', from] : [])], text)
      assert.deepEqual(
        Array.from(stdout.matchAll(/ {2}\w+ "(.*)"$/gm), ([, field]) => field),
        names,
      )
      assert.equal(status, error ? 1 : 0)
      assert.match(stderr, error ?? (kind === 'JSON' || kind === 'hex' ? /^$/ : new RegExp(`looks like ${kind};`)))
    })
  }

  test('decodes what a receipt holds, and encodes the receipt itself', () => {
    const { text } = PASTED.receipt
    assert.equal(command(['decode'], `\ufeff${text.replaceAll('\n', '\r\n')}`).stdout, '{"memo":"rent","qty":3}\n')
    assert.equal(command(['encode'], text).stdout, `${toHex(fromJson(text))}\n`)
    assert.equal(command(['validate', PASTED.calldata.text]).status, 1)
  })

  test('checks against a schema, and names the byte of a revert', () => {
    const check = (...args) =>
      command(['validate', '--schema', `${folderWith({ 'a.json': description })}/a.json`, ...args])
    const outcomes = [check(fitting), check(unfit), check('--revert', revert, fitting)]
    assert.deepEqual(
      outcomes.map(({ status }) => status),
      [0, 1, 1],
    )
    assert.match(outcomes[1].stderr, /"lines.0.qty", at byte 32 \(WrongType\)/)
    assert.match(outcomes[2].stderr, /OutOfRange\(31\), in field "lines.0", at byte 31/)
  })
})

const DEVICES = {
  desktop: { viewport: { width: 1200, height: 760 } },
  phone: { viewport: { width: 375, height: 740 }, hasTouch: true, isMobile: true },
}

for (const [device, options] of Object.entries(DEVICES)) {
  test(`the page on a ${device}`, async (t) => {
    const tab = await (
      await browser.newContext({ ...options, permissions: ['clipboard-read', 'clipboard-write'] })
    ).newPage()
    const [requests, errors] = [new Set(), []]
    tab.on('request', (request) => requests.add(request.url())).on('pageerror', (error) => errors.push(error))
    tab.on('console', (message) => errors.push(message.text()))
    await tab.goto(url)
    const text = (selector) => tab.locator(selector).textContent()
    const texts = (selector) => tab.locator(selector).allTextContents()
    const press = (locator) => (options.hasTouch ? locator.tap() : locator.click())
    const choose = (name) => press(tab.locator('#tree').getByText(`${name}:`, { exact: true }))
    const copy = (what) =>
      press(tab.locator(`#copy-${what}`)).then(() => tab.evaluate(() => navigator.clipboard.readText()))
    const paste = (value) =>
      tab.evaluate(
        (value) => Object.assign(document.querySelector('#input'), { value }).dispatchEvent(new Event('input')),
        value,
      )
    const isInItsPane = (selector) =>
      tab
        .locator(selector)
        .first()
        .evaluate((node) => {
          const [inner, outer] = [node, node.closest('.list')].map((each) => each.getBoundingClientRect())
          return inner.top >= outer.top - 1 && inner.bottom <= outer.bottom + 1
        })
    await choose('wallet')
    await tab.screenshot({ path: `build/inspector-${device}.png`, fullPage: true })

    await t.test('reads each input as the command does, and says what it took it for', async () => {
      for (const [name, { text: input, from = '', kind = '', names, error = /^$/ }] of Object.entries(PASTED)) {
        await tab.selectOption('#from', from)
        await paste(input)
        const shown = await texts('#panes:not([hidden]) [role=treeitem]:not(.root) .name')
        assert.deepEqual([name, shown], [name, names.map((field) => `${field}:`)])
        assert.match(await text('#notes'), error)
        assert.ok((await text('#taken')).includes(kind), name)
      }
    })

    await t.test('marks the damaged document, and the byte', async () => {
      await paste(PASTED['a wrong second length'].text)
      assert.deepEqual([await texts('.root .type'), await texts('.fault')], [['', 'damaged'], ['1d']])
      await paste(PASTED['cut calldata'].text)
      assert.equal(await tab.locator('.fault').getAttribute('data-at'), '22')
    })

    await t.test('shows real types, hex and whole text, and copies each', async () => {
      const note = `two  spaces\n${'long '.repeat(200)}`
      const hex = encodeHex({
        to: new Address(WALLET),
        wei: 2n ** 70n,
        n: 5n,
        raw: Uint8Array.of(1, 255),
        in: { note },
      })
      await paste(hex)
      assert.deepEqual((await texts('#tree .type')).slice(1, 5), ['address', 'uint256', 'int64', 'binary'])
      assert.deepEqual((await texts('#tree .value')).slice(1, 5), [WALLET, `${2n ** 70n}`, '5', '0x01ff'])
      await choose('note')
      assert.equal(await tab.locator('#value').innerText(), note)
      assert.deepEqual([await copy('value'), await copy('path'), await copy('hex')], [note, 'in.note', hex])
      assert.equal(toHex(fromJson(await copy('json'))), hex)
      assert.ok(await tab.evaluate(() => document.documentElement.scrollWidth <= innerWidth))
    })

    await t.test('holds every field of ten ledgers, finds one, and links fields and bytes', async () => {
      const hex = encodeHex({ ledgers: Array(10).fill(WORKLOADS.ledger()), last: true })
      await paste(toJson(hex))
      await until(async () => (await text('#tree')).includes('ledgers'))
      await tab.fill('#find', 'ledgers.9.total')
      assert.equal(await text('#path'), 'ledgers.9.total')
      assert.ok((await isInItsPane('[aria-selected=true]')) && (await isInItsPane('.selected')))
      await tab.locator('#tree').press('End')
      const size = hex.length / 2 - 1
      assert.match(await text('#facts'), new RegExp(`boolean · bytes ${size - 8}–${size - 2}`))
      assert.equal((await texts('.selected')).join(''), '086c6173740001')
      for (const key of ['Home', 'ArrowDown', 'ArrowLeft']) await tab.keyboard.press(key)
      assert.deepEqual((await texts('#tree .name')).slice(1), ['ledgers:', 'last:'])
      await press(tab.locator('[data-at="18"]'))
      assert.equal(await text('[aria-selected=true] .name'), '0:')
      assert.ok((await tab.locator('*').count()) < 2000)
    })

    await t.test('checks against a schema and a revert, which a link keeps', async () => {
      await press(tab.locator('#checks summary'))
      await paste(unfit)
      await tab.fill('#schema', description)
      assert.match(await text('#notes'), /Does not fit.*"lines.0.qty"/)
      assert.deepEqual([await texts('.faulty .name'), await texts('.fault')], [['qty:'], ['02']])
      await paste(fitting)
      await tab.fill('#revert', `execution reverted (data="${revert}")`)
      const link = await copy('link')
      await tab.goto('about:blank')
      await tab.goto(link)
      assert.match(await text('#notes'), /fits the schema.*OutOfRange\(31\)/)
      assert.equal(await tab.locator('.fault').getAttribute('data-at'), '31')
    })

    await t.test("keeps users' text as text, from a link too, and asks for nothing", async () => {
      const markup = '</textarea><img src=x onerror=alert(1)>'
      await tab.goto(
        `${url}#${new URLSearchParams({ input: JSON.stringify({ [markup]: markup }), schema: markup, from: markup })}`,
      )
      await choose(markup)
      assert.deepEqual(
        [await text('#value'), await tab.locator('img').count(), errors, [...requests]],
        [markup, 0, [], [url]],
      )
    })
  })
}
