import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'

/** Serves the inspector on loopback, and returns its address. The page is one file beside the built command. */
export async function serveInspector(port: number): Promise<string> {
  const page = readFileSync(new URL('inspector.html', import.meta.url))
  const server = createServer(({ url }, response) => {
    if (url?.split('?')[0] === '/') response.writeHead(200, { 'content-type': 'text/html; charset=utf-8' }).end(page)
    else response.writeHead(404).end()
  })
  await once(server.listen(port, '127.0.0.1'), 'listening')
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`
}
