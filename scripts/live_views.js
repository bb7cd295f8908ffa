/** In the built manual, each view's offline board takes the place of its picture. */

import { mountBoard } from "../qmcviz/dashboard/plotting/js/board.js"
import { element } from "../qmcviz/dashboard/runtime/dom.js"

/** `views` holds the `answer`, the `scene` and the `Interaction` of each, by its name. */
export function showLiveViews(views, style) {
  const observer = new IntersectionObserver(
    (changes) => {
      for (const { target } of changes.filter(({ isIntersecting }) => isIntersecting)) {
        observer.unobserve(target)
        showLiveView(target, views[target.dataset.view], style)
      }
    },
    { rootMargin: "100% 0px" },
  )
  for (const place of document.querySelectorAll(".live-view")) observer.observe(place)
}

/** A shadow root hides the picture, and keeps the manual's styles and the board's apart. */
function showLiveView(place, view, style) {
  const model = { scene: view.scene, on() {}, send_msg() {} }
  const board = mountBoard({ model }, view.Interaction)
  const answer = element("p", { class: "answer" }, view.answer)
  place.attachShadow({ mode: "open" }).append(element("style", {}, style), answer, board)
}
