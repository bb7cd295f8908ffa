"""The study behind the Kernel view."""
