"""A view's question, and under it the answer or how far the work on it has come."""

from html import escape

from .elements import Html, cause_of, notice


class Answer:
    def __init__(self, question: str) -> None:
        self._question = ""
        self.layout = Html()
        self.ask(question)
        self.show_waiting()

    def ask(self, question: str) -> None:
        """Put another question above the same answer."""
        answer = self.layout.markup.removeprefix(self._question)
        self._question = f"<h2>{escape(question)}</h2>"
        self.layout.markup = self._question + answer

    def show_waiting(self) -> None:
        self._say("Computing…", is_busy=True, progress="")

    def show(self, answer: str, progress: float, data_name: str = "") -> None:
        """The name of the data stands before the answer, unless that begins with it."""
        is_named = answer.startswith(data_name)
        tag = "" if is_named else f'<span class="data-name">{escape(data_name)}</span> '
        self._say(tag + escape(answer), is_busy=progress < 1, progress=f' value="{progress:.3g}"')

    def show_failure(self, error: Exception) -> None:
        text = notice([f"This view could not be computed. {cause_of(error)}"])
        self.layout.markup = f'{self._question}<div class="answer" aria-busy="false">{text}</div>'

    def _say(self, markup: str, *, is_busy: bool, progress: str) -> None:
        busy = "true" if is_busy else "false"
        self.layout.markup = (
            f'{self._question}<p class="answer" role="status" aria-busy="{busy}">{markup}</p>'
            f'<progress aria-label="Progress"{progress}></progress>'
        )
