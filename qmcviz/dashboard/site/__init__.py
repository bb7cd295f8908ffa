"""Sites that need no server: many settings of a view, computed beforehand."""
