"""A component that confirms each message from the browser. The other half is in requests.js."""

from typing import Any

import panel as pn
import param
from panel.custom import JSComponent


class Answering(JSComponent):
    answered = param.String(doc="The id of the last request that was dealt with.")

    def take(self, request: dict[str, Any]) -> None:
        """Deal with one request. Its effects reach the browser no later than its confirmation."""
        raise NotImplementedError

    def _handle_msg(self, request: Any) -> None:
        with pn.io.hold():
            try:
                self.take(request)
            finally:
                self.answered = str(request["id"])
