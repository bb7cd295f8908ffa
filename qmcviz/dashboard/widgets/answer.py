"""A view's question, and under it the answer or how far the work on it has come."""

from html import escape

from .elements import Html, notice


class Answer:
    def __init__(self, question: str) -> None:
        self._question = f"<h2>{escape(question)}</h2>"
        self.layout = Html()
        self.show_waiting()

    def show_waiting(self) -> None:
        self._say("Computing…", is_busy=True, progress="")

    def show(self, answer: str, progress: float) -> None:
        self._say(answer, is_busy=progress < 1, progress=f' value="{progress:.3g}"')

    def show_failure(self, error: Exception) -> None:
        cause = str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"
        text = notice([f"This view could not be computed. {cause}"])
        self.layout.markup = f'{self._question}<div class="answer" aria-busy="false">{text}</div>'

    def _say(self, text: str, *, is_busy: bool, progress: str) -> None:
        busy = "true" if is_busy else "false"
        self.layout.markup = (
            f'{self._question}<p class="answer" role="status" aria-busy="{busy}">{escape(text)}</p>'
            f'<progress aria-label="Progress"{progress}></progress>'
        )
