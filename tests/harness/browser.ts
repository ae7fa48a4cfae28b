import { after } from 'node:test'
import { chromium } from 'playwright-core'
import { run } from './processes.js'

const BROWSER_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]

/** Chromium, for this test file. */
export async function launchBrowser() {
  const executablePath = (await run('sh', ['-c', 'command -v chromium'])).trim()
  const browser = await chromium.launch({ executablePath, args: BROWSER_FLAGS })
  after(() => browser.close())
  return browser
}
