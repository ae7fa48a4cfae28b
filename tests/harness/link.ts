import { once } from 'node:events'
import { connect, createServer } from 'node:net'

/** A loopback link to a server. While it is paused, what a client sends is held back, and then arrives late. */
export async function startLink(serverUrl) {
  const sockets = new Set()
  let held: (() => void)[] | undefined
  let trap: { pattern: RegExp; spring(): void } | undefined
  const forward = (send) => (held ? held.push(send) : send())
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: Number(new URL(serverUrl).port), host: '127.0.0.1', noDelay: true })
    for (const socket of [near, far])
      sockets.add(socket.on('error', () => {}).on('close', () => sockets.delete(socket)))
    far.on('close', () => near.destroy()).pipe(near)
    near.on('close', () => forward(() => far.end()))
    near.on('data', (bytes) => {
      if (trap?.pattern.test(bytes.toString('latin1'))) trap.spring()
      forward(() => far.write(bytes))
    })
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const link = {
    url: `mongodb://127.0.0.1:${server.address().port}/?directConnection=true`,
    pause() {
      held ??= []
    },
    /** Pauses just before the first message that matches. */
    pauseAt: (pattern) =>
      new Promise((resolve) => {
        const spring = () => {
          trap = undefined
          resolve(link.pause())
        }
        trap = { pattern, spring }
      }),
    resume() {
      for (const send of held ?? []) send()
      held = undefined
    },
    /** Drops every connection. */
    cut() {
      for (const socket of sockets) socket.destroy()
    },
    stop() {
      server.close()
      link.cut()
    },
  }
  return link
}
