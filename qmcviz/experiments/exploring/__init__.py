"""Any study at other settings than the present ones: pinned beside it, or swept."""
