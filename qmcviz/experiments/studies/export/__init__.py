"""What "Take it home" gives: a map or a model, as a file and as code."""
