"""Jobs, the event loop and the browser window."""
