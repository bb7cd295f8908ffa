"""The settings, and their forms as a link and as steps of the tour. It imports no view."""
