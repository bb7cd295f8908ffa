"""The page: settings, the job runner, controls, charts and views. Not public."""
