/** The browser's address, which holds the settings under the names of the served page. */

const MILLISECONDS_TO_SETTLE = 150 // browsers limit how often the address may change
const OF_THE_LOOK = ["theme", "embed", "present", "controls"]

export class Address {
  /** `onReturn()` is called when the browser's history has changed it. */
  constructor(onReturn) {
    this.read()
    addEventListener("popstate", () => {
      clearTimeout(this.timer)
      this.read()
      onReturn()
    })
  }

  /** It sets `settings`, which pick a still, and `look`, which says how any still is shown. */
  read() {
    const pairs = [...new URLSearchParams(location.search)]
    this.look = Object.fromEntries(pairs.filter(([name]) => OF_THE_LOOK.includes(name)))
    this.settings = Object.fromEntries(pairs.filter(([name]) => !OF_THE_LOOK.includes(name)))
  }

  isOn(name) {
    return ["true", "1"].includes(this.look[name]?.toLowerCase())
  }

  show(settings, { startsEntry = false } = {}) {
    if (startsEntry) this.write("replaceState")
    this.settings = settings
    if (startsEntry) this.write("pushState")
    clearTimeout(this.timer)
    this.timer = setTimeout(() => this.write("replaceState"), MILLISECONDS_TO_SETTLE)
  }

  write(method) {
    const query = String(new URLSearchParams({ ...this.settings, ...this.look }))
    try {
      history[method](null, "", `?${query.replaceAll("%2C", ",").replaceAll("%3A", ":")}`)
    } catch (error) {
      if (error.name !== "SecurityError") throw error // a sandboxed frame may have no history
    }
  }
}
