/** Settings that follow a hand, and go to the server only once it has come to rest. */

const MILLISECONDS_AT_REST = 200

export class RestingSender {
  /** `change` is an `Interaction`'s. */
  constructor(change) {
    this.change = change
  }

  get isWaiting() {
    return this.timer !== undefined
  }

  sendAtRest(settings) {
    this.cancel()
    this.timer = setTimeout(() => this.send(settings), MILLISECONDS_AT_REST)
  }

  send(settings) {
    this.cancel()
    this.change(settings)
  }

  cancel() {
    clearTimeout(this.timer)
    this.timer = undefined
  }
}
