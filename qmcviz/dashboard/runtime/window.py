"""What the page needs of the browser around it."""

import param
from panel.custom import JSComponent


class BrowserWindow(JSComponent):
    """Says when the page is drawn, keeps the address current, and sets the size of the type.

    Panel's own location would add an entry to the history at every move of a slider.
    """

    query = param.String()
    dark = param.Boolean()
    large = param.Boolean()
    owns_page = param.Boolean(doc="False in a notebook, whose address and type are not ours.")
    drawn = param.Boolean(doc="Set by the browser.")
    narrow = param.Boolean(doc="Set by the browser: an open sidebar would cover the view.")

    _esm = """
    export function render({ model }) {
      model.drawn = true
      if (!model.owns_page) return
      model.narrow = innerWidth < 600
      let timer
      const write = () => {
        history.replaceState(null, "", model.query + (model.dark ? "&theme=dark" : ""))
        document.documentElement.style.fontSize = model.large ? "20px" : ""
      }
      model.on(["query", "dark"], () => { clearTimeout(timer); timer = setTimeout(write, 150) })
      write()
    }
    """
