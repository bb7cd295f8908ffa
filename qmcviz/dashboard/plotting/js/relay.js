/** Sends what the hand does to the server, one change at a time, so that it finishes each. */

const MILLISECONDS_TO_WAIT = 400 // for a change to be answered, before a newer one is sent

export class Relay {
  /** `send()` sends the newest state. */
  constructor(send) {
    this.send = send
    this.hasNews = false
  }

  changed() {
    this.hasNews = true
    if (this.timer === undefined) this.answered()
  }

  /** A scene has come, so the next change may go. */
  answered() {
    this.close()
    if (!this.hasNews) return
    this.hasNews = false
    this.send()
    this.timer = setTimeout(() => this.answered(), MILLISECONDS_TO_WAIT)
  }

  close() {
    clearTimeout(this.timer)
    this.timer = undefined
  }
}
