/** Messages to the server that it confirms. The other half is `Answering`, in requests.py. */

export class Requests {
  /** `onAnswer()` is called each time the server has dealt with all that was sent. */
  constructor(model, onAnswer) {
    this.model = model
    this.awaited = null
    model.on("answered", () => {
      if (model.answered !== this.awaited) return
      this.awaited = null
      onAnswer()
    })
  }

  get isWaiting() {
    return this.awaited !== null
  }

  send(content) {
    this.awaited = Math.random().toString(36) // a count would start again after a reload
    this.model.send_msg({ id: this.awaited, ...content })
  }
}
