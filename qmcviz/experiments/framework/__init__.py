"""What every study uses: its settings, its data and maps, its result, and the cache."""
